namespace Dft.Bench;

/// <summary>
/// Each code runs at the loosest settings found that keep it within 3 meV an atom, 8 meV/Å and 0.1 GPa of a converged ABINIT 9.6.2.
/// Those references are at 12 Ha and 12 × 12 × 8 k-points for Mg, and at 24 Ha and 6 × 6 × 6 for Al.
/// </summary>
internal static class CellBench
{
    public static async Task Run()
    {
        if (!Abinit.IsPresent()) return;
        await Compare(
            "sheared hcp Mg",
            new("Mg", new(new(6.23675, 0, 0.092625), new(-3.0114208626, 5.2674912653, -0.0463125), new(0, 0.10068, 10.11834)), [default, new(1.0 / 3, 2.0 / 3, 0.5)], 0.8),
            new(-1.7996485271 / 2, [-1.79479e-4, -2.58195e-4, 4.6935e-5, 1.79479e-4, 2.58195e-4, -4.6935e-5], [9.4982e-6, -1.85868e-5, 5.7179e-6, 4.2169e-6, 6.0694e-6, 1.18825e-5]),
            "ecut 6 ngkpt 7 7 4 shiftk 0 0 0.5 tolvrs 1e-6",
            "grid = [8, 8, 12]; k_mesh = [7, 7, 4]; scf_tolerance = '1e-4 Ha'");
        if (JobRun.Published("spms/Al.psp8") is not { } potential) return;
        Vec3[] rattled = [new(0.000916230366, 0.035340314136, -0.028010471204), new(0.035209424084, 0.485209424084, 0.493979057592),
            new(0.525785340314, -0.007068062827, 0.503926701571), new(0.462958115183, 0.519895287958, 0.003010471204)];
        await Compare(
            "rattled fcc Al",
            new("Al", 7.64 * Mat3.Identity, rattled, 1, potential, "pbe"),
            new(
                -9.3880246544 / 4,
                [-0.00376586, -0.01119651, 0.00990484, -0.01421274, 0.00946320, -0.00290904, -0.00081578, 0.00155594, -0.00600561, 0.01879438, 0.00017737, -0.00099019],
                [-1.976889e-4, -1.761164e-4, -2.470332e-4, 2.04253e-5, -2.6958e-6, -2.28212e-5]),
            "ecut 16 ngkpt 5 5 5 shiftk 0 0 0 tolvrs 1e-6",
            "grid = [14, 14, 14]; k_mesh = [5, 5, 5]; scf_tolerance = '1e-4 Ha'");
    }

    private static async Task Compare(string name, PeriodicCell cell, CellAnswer exact, string theirs, string ours)
    {
        string Errors(CellAnswer answer)
        {
            var (energy, force, stress) = answer.ErrorsAgainst(exact);
            return $"errs by {energy:F2} meV/atom, {force:F1} meV/Å, {stress:F3} GPa{(energy <= 3 && force <= 8 && stress <= 0.1 ? "" : ": OUT OF TOLERANCE")}";
        }

        var (answer, seconds) = await Abinit.Solve(cell, theirs);
        Console.WriteLine($"{name}\n  ABINIT, {theirs}: {seconds:F1} s, {Errors(answer)}\n  qcdft, {ours}");
        foreach (int bits in JobRun.Widths)
        {
            var run = await JobRun.Of(cell.Job("bloch", ours), 1, bits);
            Console.WriteLine($"    {bits} bits: {run.Seconds:F1} s, {seconds / run.Seconds:F2} times as fast, {Errors(run.Cell)}");
        }
    }
}
