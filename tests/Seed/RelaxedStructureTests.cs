using System.Text.Json.Nodes;

namespace Dft.Tests.Seed;

/// <summary>
/// Relaxations of a dislocation, a fault and a full-resolution cell, from job files through the real program.
/// Every expected value is an identity or another solver's. Units are ångström and eV, as in the results.
/// </summary>
[Trait("Tier", "Slow")]
public sealed class RelaxedStructureTests : IDisposable
{
    private const double GPaPerEvPerCubicAngstrom = 160.21766;
    private const double MjPerM2PerEvPerSquareAngstrom = 16021.766;

    private const string HotMagnesium = """
        [crystal]
        lattice = "hcp"
        element = "Mg"
        a = "6.175 bohr"
        c = "10.068 bohr"

        [electrons]
        smearing = "2 eV"
        accuracy = "draft"

        """;

    /// <summary>
    /// The slip leads atoms towards those of the next layer, so they push along and across it.
    /// </summary>
    private const string BasalFault =
        HotMagnesium
        + """
            [[defects]]
            type = "fault"
            plane = "basal"
            slip = [-0.15, -0.3, 0]
            steps = 1

            [numerics]
            box_half_width = "7 bohr"
            resolved_radius = "8 bohr"
            force_tolerance = "10 meV/angstrom"

            """;

    /// <summary>No symmetry fixes the height of the two layers of magnesium beside the aluminium.</summary>
    private const string LayeredAlloy = """
        [crystal]
        unit = "bohr"
        cell = [[6.4, 0, 0], [0, 6.4, 0], [0, 0, 12.8]]
        species = ["Al", "Mg", "Mg", "Mg"]
        fractional = [[0, 0, 0], [0.5, 0.5, 0.23], [0, 0, 0.5], [0.5, 0.5, 0.77]]

        [electrons]
        smearing = "4 eV"
        accuracy = "draft"
        method = "gauss"

        [task]
        relax = true

        [numerics]
        grid = [8, 8, 16]
        stencil_order = 6
        force_tolerance = "2 meV/angstrom"

        """;

    private readonly Sandbox sandbox = new();

    [Fact]
    public async Task ADislocationsCoreComesToRestBelowItsElasticStart()
    {
        const double ForceTolerance = 0.030;
        var job = new ReleasedJob("dislocation");
        var relaxed = await job.Resumed();
        var path = relaxed.Trajectory!;

        Assert.True(path.First.LargestForce > 10 * ForceTolerance);
        Assert.InRange(path.Last.LargestForce, 0, ForceTolerance);
        Assert.Equal(-path.Work(), (double)relaxed.Result["relaxationEnergyEv"]!, 1e-6);

        // Nothing outside holds the core, so it feels no net force, and does not drift.
        Near.Equal(default(Vec3), Vec3.Sum(path.Last.Forces), 1e-8);
        Near.Equal(Vec3.Sum(path.First.Positions), Vec3.Sum(path.Last.Positions), 1e-8);

        // The excess energy is summed over atoms and elements, and owes nothing to the path.
        string elasticStart = job.Text.Replace("relax = true", "relax = false", StringComparison.Ordinal);
        var unrelaxed = await Run("unrelaxed", elasticStart);
        const string Excess = "excessEnergyEvPerAngstrom";
        Assert.True((double)relaxed.Result[Excess]! < (double)unrelaxed[Excess]!);
    }

    [Fact]
    public async Task AFaultRelaxesAlongItsNormalAndLosesTheWorkThatIsDone()
    {
        const double ForceTolerance = 0.010;
        var relaxed = await Run("relaxed", BasalFault + "[task]\nrelax = true\n");
        var path = TrajectoryOf("relaxed");

        // The normal is z. The forces in the plane remain, since the slip is held against them.
        Assert.Contains(path.First.Forces, force => Math.Abs(force.Z) > 5 * ForceTolerance);
        Assert.Contains(path.Last.Forces, force => Math.Abs(force.Y) > 5 * ForceTolerance);
        Assert.All(path.Last.Forces, force => Assert.InRange(force.Z, -ForceTolerance, ForceTolerance));
        foreach (var (start, end) in path.First.Positions.Zip(path.Last.Positions))
        {
            Near.Equal(start with { Z = 0 }, end with { Z = 0 }, 1e-9);
        }

        // The two halves of the crystal follow the outermost atoms. Hot magnesium is under pressure at this
        // lattice constant, and that pressure does work too as the halves move apart.
        var perfect = await Run("perfect", HotMagnesium);
        double pressure = -(double)perfect["stressGPa"]![2]! / GPaPerEvPerCubicAngstrom;
        double area = CellVector(perfect, 0).Cross(CellVector(perfect, 1)).Length;
        double opening = Thickness(path.Last) - Thickness(path.First);
        double work = path.Work() + pressure * area * opening;

        var unrelaxed = await Run("unrelaxed", BasalFault);
        double fallPerArea =
            (double)unrelaxed["faultEnergyMjPerM2"]! - (double)relaxed["faultEnergyMjPerM2"]!;
        double fall = fallPerArea / MjPerM2PerEvPerSquareAngstrom * area;
        Assert.True(fall > 0);
        Assert.Equal(work, fall, 0.03 * work);
    }

    [Fact]
    public async Task AFullResolutionCellEndsWhereTheKPointSolverEnds()
    {
        const double ForceTolerance = 0.002;
        var byQuadrature = await Run("quadrature", LayeredAlloy);
        var path = TrajectoryOf("quadrature");
        double relaxationEnergy = (double)byQuadrature["relaxationEnergyEv"]!;

        Assert.True(path.First.LargestForce > 100 * ForceTolerance);
        Assert.InRange(path.Last.LargestForce, 0, ForceTolerance);
        Assert.Equal(-path.Work(), relaxationEnergy, 0.03 * path.Work());

        string kPointJob = LayeredAlloy.Replace("gauss", "bloch", StringComparison.Ordinal);
        var byKPoints = await Run("kpoints", kPointJob);
        const string FreeEnergy = "freeEnergyPerAtomEv";
        Assert.Equal((double)byKPoints[FreeEnergy]!, (double)byQuadrature[FreeEnergy]!, 0.003);
        Assert.Equal((double)byKPoints["relaxationEnergyEv"]!, relaxationEnergy, 0.001);
        foreach (var (expected, found) in TrajectoryOf("kpoints").Last.Positions.Zip(path.Last.Positions))
        {
            Near.Equal(expected, found, 0.001);
        }
    }

    public void Dispose() => sandbox.Dispose();

    private static Vec3 CellVector(JsonNode result, int index)
    {
        return Vec3.Of(axis => (double)result["cellAngstrom"]![index]![axis]!);
    }

    /// <summary>From the lowest atom to the highest.</summary>
    private static double Thickness(Trajectory.Frame frame)
    {
        return frame.Positions.Max(position => position.Z) - frame.Positions.Min(position => position.Z);
    }

    private async Task<JsonNode> Run(string name, string job)
    {
        sandbox.Write($"{name}.toml", job);
        await sandbox.Start($"run {name}.toml").Exits(0);
        return sandbox.Result($"{name}.out");
    }

    private Trajectory TrajectoryOf(string name) =>
        Trajectory.Read(sandbox.PathOf($"{name}.out/trajectory.xyz"));
}
