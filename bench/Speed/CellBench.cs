using Dft.Bench.Programs;

namespace Dft.Bench.Speed;

/// <summary>
/// Times the k-point solver against ABINIT, on one core. Each code runs at the loosest settings found that
/// keep it within the <see cref="Tolerance"/> of a converged ABINIT 9.6.2.
/// </summary>
internal static class CellBench
{
    private static readonly CellErrors Tolerance = new(Energy: 3, Force: 8, Stress: 0.1);

    public static async Task Run()
    {
        if (!Abinit.IsPresent())
            return;

        await Compare(ShearedMagnesium());
        if (PublishedPotential.Find(PublishedPotential.Aluminium) is { } potential)
            await Compare(RattledAluminium(potential));
    }

    private static Comparison ShearedMagnesium()
    {
        var vectors = new Mat3(
            new Vec3(6.23675, 0, 0.092625),
            new Vec3(-3.0114208626, 5.2674912653, -0.0463125),
            new Vec3(0, 0.10068, 10.11834)
        );
        Vec3[] sites = [new Vec3(0, 0, 0), new Vec3(1.0 / 3, 2.0 / 3, 0.5)];

        // At 12 Ha and 12 × 12 × 8 k-points.
        var converged = new CellAnswer(
            FreeEnergyPerAtom: -1.7996485271 / 2,
            Forces: [-1.79479e-4, -2.58195e-4, 4.6935e-5, 1.79479e-4, 2.58195e-4, -4.6935e-5],
            Stress: [9.4982e-6, -1.85868e-5, 5.7179e-6, 4.2169e-6, 6.0694e-6, 1.18825e-5]
        );
        return new Comparison(
            "sheared hcp Mg",
            new PeriodicCell("Mg", vectors, sites, SmearingEv: 0.8),
            converged,
            AbinitSettings: "ecut 6 ngkpt 7 7 4 shiftk 0 0 0.5 tolvrs 1e-6",
            Numerics: "grid = [8, 8, 12]; k_mesh = [7, 7, 4]; scf_tolerance = '1e-4 Ha'"
        );
    }

    private static Comparison RattledAluminium(string potential)
    {
        Vec3[] sites =
        [
            new Vec3(0.000916230366, 0.035340314136, -0.028010471204),
            new Vec3(0.035209424084, 0.485209424084, 0.493979057592),
            new Vec3(0.525785340314, -0.007068062827, 0.503926701571),
            new Vec3(0.462958115183, 0.519895287958, 0.003010471204),
        ];

        // At 24 Ha and 6 × 6 × 6 k-points.
        double[][] forces =
        [
            [-0.00376586, -0.01119651, 0.00990484],
            [-0.01421274, 0.00946320, -0.00290904],
            [-0.00081578, 0.00155594, -0.00600561],
            [0.01879438, 0.00017737, -0.00099019],
        ];
        var converged = new CellAnswer(
            FreeEnergyPerAtom: -9.3880246544 / 4,
            Forces: [.. forces.SelectMany(force => force)],
            Stress: [-1.976889e-4, -1.761164e-4, -2.470332e-4, 2.04253e-5, -2.6958e-6, -2.28212e-5]
        );
        return new Comparison(
            "rattled fcc Al",
            new PeriodicCell("Al", 7.64 * Mat3.Identity, sites, SmearingEv: 1, potential, "pbe"),
            converged,
            AbinitSettings: "ecut 16 ngkpt 5 5 5 shiftk 0 0 0 tolvrs 1e-6",
            Numerics: "grid = [14, 14, 14]; k_mesh = [5, 5, 5]; scf_tolerance = '1e-4 Ha'"
        );
    }

    private static async Task Compare(Comparison comparison)
    {
        var theirs = await Abinit.Solve(comparison.Cell, comparison.AbinitSettings);
        string theirErrors = Describe(theirs.Answer.ErrorsAgainst(comparison.Converged));
        Console.WriteLine(comparison.Name);
        Console.WriteLine($"  ABINIT, {comparison.AbinitSettings}: {theirs.Seconds:F1} s, {theirErrors}");
        Console.WriteLine($"  qcdft, {comparison.Numerics}");
        foreach (int bits in JobRun.VectorWidths)
        {
            var ours = await JobRun.Of(comparison.Cell.Job("bloch", comparison.Numerics), threads: 1, bits);
            double speedUp = theirs.Seconds / ours.Seconds;
            string errors = Describe(ours.Answer().ErrorsAgainst(comparison.Converged));
            Console.WriteLine($"    {bits} bits: {ours.Seconds:F1} s, {speedUp:F2} times as fast, {errors}");
        }
    }

    private static string Describe(CellErrors errors)
    {
        bool isWithinTolerance =
            errors.Energy <= Tolerance.Energy
            && errors.Force <= Tolerance.Force
            && errors.Stress <= Tolerance.Stress;
        string sizes =
            $"errs by {errors.Energy:F2} meV/atom, {errors.Force:F1} meV/Å, {errors.Stress:F3} GPa";
        return isWithinTolerance ? sizes : $"{sizes}: OUT OF TOLERANCE";
    }

    /// <summary>A cell, its converged answer, and the settings at which each code is timed.</summary>
    private sealed record Comparison(
        string Name,
        PeriodicCell Cell,
        CellAnswer Converged,
        string AbinitSettings,
        string Numerics
    );
}
