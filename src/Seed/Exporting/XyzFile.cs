using System.Text;
using Dft.Numerics.Algebra;
using Dft.Numerics.Workflows;
using Dft.Seed.Reports;

namespace Dft.Seed.Exporting;

/// <summary>
/// The resolved atoms and their forces as extended XYZ, in ångström and eV, with ASE's names for the keys.
/// </summary>
internal static class XyzFile
{
    /// <summary>The final atoms of a converged run, with its energy and stress if it has them.</summary>
    public static string Final(Presenter presenter)
    {
        string keys = CellKeys(presenter.SpecimenCell);
        if (presenter.FreeEnergyPerAtom is { } perAtom)
        {
            double energy = perAtom * presenter.Atoms * Units.EvPerHartree;
            keys += $" energy={energy:R} free_energy={energy:R}";
        }

        if (presenter.SpecimenStress is { } stress)
        {
            double toEvPerCubicAngstrom = Units.EvPerHartree / Math.Pow(Units.AngstromPerBohr, 3);
            keys += $" stress=\"{Components(toEvPerCubicAngstrom * stress)}\"";
        }

        return Frame(presenter.Run.History.ResolvedAtoms, keys);
    }

    /// <summary>
    /// The atoms before each step of a relaxation, and the final ones if the run converged.
    /// </summary>
    public static string Trajectory(Presenter presenter)
    {
        var history = presenter.Run.History;
        bool converged = presenter.Run.Result is not null;
        var frames = converged ? history.Trajectory.Add(history.ResolvedAtoms) : history.Trajectory;
        string keys = CellKeys(presenter.SpecimenCell);
        return string.Concat(frames.Select((atoms, step) => Frame(atoms, $"{keys} step={step}")));
    }

    /// <summary>
    /// The keys that every frame starts with: its cell, its columns and its periodic directions.
    /// </summary>
    private static string CellKeys(SpecimenCell? cell)
    {
        const string columns = "Properties=species:S:1:pos:R:3:forces:R:3";
        if (cell is null)
            return $"{columns} pbc=\"F F F\"";

        string lattice = Components(Units.AngstromPerBohr * cell.Vectors);
        return $"Lattice=\"{lattice}\" {columns} pbc=\"{cell.PeriodicAlong}\"";
    }

    private static string Frame(ImmutableArray<ResolvedAtom> atoms, string keys)
    {
        var text = new StringBuilder($"{atoms.Length}\n{keys}\n");
        foreach (var atom in atoms)
        {
            string position = Columns(Units.AngstromPerBohr * atom.Position);
            string force = Columns(Units.EvPerAngstromPerAtomicUnit * atom.Force);
            text.Append(null, $"{atom.Ion.Symbol, -2} {position} {force}\n");
        }

        return text.ToString();
    }

    private static string Columns(Vec3 vector) => $"{vector.X, 15:F10} {vector.Y, 15:F10} {vector.Z, 15:F10}";

    private static string Components(Mat3 matrix) =>
        string.Join(' ', Vec3.Flatten([matrix.A, matrix.B, matrix.C]).Select(value => $"{value:F12}"));
}
