using System.Text;
using System.Text.Json.Nodes;
using Dft.Numerics.Algebra;
using Dft.Numerics.Problems;

namespace Dft.Seed.Reports;

/// <summary>The short tables that the commands print: a label, then a value with its unit.</summary>
internal static class Summary
{
    private const int LabelWidth = 20;

    /// <summary>A cell's third edge is shown if it differs from the first by more than this share.</summary>
    private const double EdgeTolerance = 1e-6;

    /// <summary>What a converged run found.</summary>
    public static (string Label, string? Value)[] Of(Outcome run, bool latticeWasFound)
    {
        var presenter = Presenter.For(run);
        var rows = new SummaryRows();
        rows.Add("system", Describe(run.Problem, presenter.Atoms));
        if (latticeWasFound)
            rows.Add("lattice", DescribeLattice(presenter.Model.Crystal.Cell));

        presenter.AddSummary(rows);

        var atoms = run.History.ResolvedAtoms;
        if (!atoms.IsEmpty)
        {
            double largest = atoms.Max(atom => atom.Force.Length) * Units.EvPerAngstromPerAtomicUnit;
            rows.Add("largest force", largest, $"eV/Å among {atoms.Length} resolved atoms");
        }

        return rows.ToArray();
    }

    /// <summary>The slope that a sweep over a dislocation's radius found, from its result.json.</summary>
    public static (string Label, string? Value)[] Slope(JsonObject sweep)
    {
        var rows = new SummaryRows();
        double? slope = (double?)sweep[DislocationPresenter.SlopeKey];
        rows.Add("excess energy slope", slope, "eV/Å against ln(radius)");
        return rows.ToArray();
    }

    public static string Duration(TimeSpan time) =>
        time switch
        {
            { TotalSeconds: < 100 } => $"{time.TotalSeconds:F0} s",
            { TotalMinutes: < 100 } => $"{time.TotalMinutes:F1} min",
            _ => $"{time.TotalHours:F1} h",
        };

    /// <summary>
    /// A problem in a line, such as "1 vacancy in 107 atoms of Al, periodic, at 1 eV smearing".
    /// </summary>
    public static string Describe(Problem problem, long atoms)
    {
        var presenter = Presenter.For(problem);
        string elements = string.Join('-', problem.Model.Crystal.Species.Select(ion => ion.Symbol));
        string host = $"{atoms:N0} {(atoms == 1 ? "atom" : "atoms")} of {elements}";
        string specimen = presenter.DefectsInWords is { } defects ? $"{defects} in {host}" : host;
        double smearingEv = problem.Model.Smearing * Units.EvPerHartree;
        string state = problem.Model.IsGroundState
            ? "in the ground state"
            : $"at {smearingEv:G4} eV smearing";
        return $"{specimen}, {presenter.DomainInWords}, {state}";
    }

    /// <summary>A line for each row that has a value.</summary>
    public static string Table(IEnumerable<(string Label, string? Value)> rows)
    {
        var shown = rows.Where(row => row.Value is not null);
        return string.Concat(shown.Select(row => $"{row.Label.PadRight(LabelWidth)}{row.Value}\n"));
    }

    /// <summary>Columns that are aligned on the right.</summary>
    public static string Grid(string[][] rows)
    {
        int WidthOf(int column) => rows.Max(row => row[column].Length);

        var text = new StringBuilder();
        foreach (string[] row in rows)
        {
            var cells = row.Select((cell, column) => cell.PadLeft(WidthOf(column)));
            text.AppendJoin("  ", cells).Append('\n');
        }

        return text.ToString();
    }

    private static string DescribeLattice(Mat3 cell)
    {
        var edges = cell.RowLengths;
        string first = $"a = {edges.X:F4} bohr";
        return Math.Abs(edges.Z / edges.X - 1) > EdgeTolerance ? $"{first}, c = {edges.Z:F4} bohr" : first;
    }
}
