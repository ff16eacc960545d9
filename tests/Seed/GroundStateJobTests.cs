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
    [InlineData("[domain]\nrepeat = [3, 3, 3]" + Vacancy, nameof(Method.Bloch))]
    [InlineData("[domain]\nrepeat = [8, 8, 8]" + Vacancy, nameof(Method.Gauss))]
    [InlineData("[domain]\natoms = 1e6" + Vacancy, nameof(Method.Gauss))]
    public void KPointsTakePerfectCrystalsAndSmallSupercells(string rest, string method) =>
        Assert.Equal(method, $"{Read(rest).Method}");

    [Theory]
    [InlineData("method = 'gauss'\n[domain]\nrepeat = [2, 2, 2]", "need a supercell 53 bohr wide")]
    [InlineData("[numerics]\nwide_box_half_width = '40 bohr'\n[domain]\natoms = 1e6", "has no wide box")]
    [InlineData("[numerics]\nbox_half_width = '12 bohr'\n[domain]\natoms = 1e6", "holds every sampled point")]
    public void ABoxThatCannotServeIsRefusedBeforeTheRun(string rest, string cause)
    {
        Job job = JobReader.Read(sandbox.Write("job.toml", Aluminium + rest + Vacancy));

        Assert.Contains(cause, Assert.Throws<InputException>(() => Feasibility.Of(job)).Message);
    }

    [Theory]
    [InlineData("Mg", false)]
    [InlineData("Cu", true)]
    public void ASoluteWithADShellIsWarnedOf(string solute, bool isWarnedOf)
    {
        Problem problem = Read(
            "potentials = 'standard'\n[domain]\natoms = 1e6\n[[defects]]\ntype = 'substitution'\n"
                + $"site = [0, 0, 0]\nelement = '{solute}'"
        );

        Assert.Equal(isWarnedOf, problem.Warnings().Any(warning => warning.Contains($"{solute} scatters")));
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
