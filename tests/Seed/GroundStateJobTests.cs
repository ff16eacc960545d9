using Dft.Numerics.Problems;
using Dft.Seed;
using Dft.Seed.Jobs;

namespace Dft.Tests.Seed;

/// <summary>Which jobs may ask for the ground state, and how each is solved.</summary>
public sealed class GroundStateJobTests : IDisposable
{
    private const string Aluminium = """
        [crystal]
        lattice = 'fcc'
        element = 'Al'
        a = '7.6 bohr'
        [electrons]
        smearing = '0 eV'

        """;

    private const string Vacancy = "\n[[defects]]\ntype = 'vacancy'\nsite = [0, 0, 0]";

    private readonly Sandbox sandbox = new();

    [Theory]
    [InlineData("", nameof(Method.Bloch))]
    [InlineData("[domain]\nrepeat = [2, 2, 1]" + Vacancy, nameof(Method.Bloch))]
    [InlineData("[domain]\nrepeat = [2, 2, 2]" + Vacancy, nameof(Method.Gauss))]
    [InlineData("[domain]\natoms = 1e6" + Vacancy, nameof(Method.Gauss))]
    public void KPointsTakePerfectAndCrowdedCells(string rest, string method) =>
        Assert.Equal(method, $"{Read(rest).Method}");

    [Fact]
    public void AQuadratureOfACrowdedCellWarns()
    {
        Problem problem = Read("method = 'gauss'\n[domain]\nrepeat = [2, 2, 1]" + Vacancy);

        Assert.Single(problem.Warnings(), warning =>
            warning.Contains("this dense", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("method = 'gauss'")]
    [InlineData("method = 'finite-element'")]
    [InlineData("[[defects]]\ntype = 'fault'\nplane = [1, 1, 1]\nslip = [0.5, -0.5, 0]")]
    public void KindsOfJobWithoutRulesForItAreRefused(string rest)
    {
        var refusal = Assert.Throws<InputException>(() => Read(rest));

        Assert.Contains("electrons.smearing: 0 eV is for point defects", refusal.Message);
    }

    public void Dispose() => sandbox.Dispose();

    private Problem Read(string rest) => JobReader.Read(sandbox.Write("job.toml", Aluminium + rest)).Problem;
}
