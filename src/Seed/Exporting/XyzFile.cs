using Dft.Numerics.Algebra;
using Dft.Numerics.Studies;

namespace Dft.Seed.Exporting;

/// <summary>The resolved atoms and their forces as extended XYZ, in ångström and eV, with ASE's names for the keys.</summary>
internal static class XyzFile
{
    public static string Final(Findings found)
    {
        var stress = found.Study is { IsPerfect: true, Atoms: null, Isolated: false } ? Units.EvPerHartree / Math.Pow(Units.AngstromPerBohr, 3) * found.Bulk?.Stress : null;
        double? energy = found.FreeEnergyPerAtom * found.Atoms * Units.EvPerHartree;
        return Frame(found, found.ResolvedAtoms, (energy is null ? "" : $" energy={energy:R} free_energy={energy:R}") + (stress is { } tensor ? $" stress=\"{Words(tensor)}\"" : ""));
    }

    public static string Trajectory(Findings found) => string.Concat((found.Failure is null ? found.Path.Add(found.ResolvedAtoms) : found.Path).Select((atoms, step) => Frame(found, atoms, $" step={step}")));

    private static string Frame(Findings found, ImmutableArray<ResolvedAtom> atoms, string more)
    {
        var study = found.Study;
        bool finite = study.Atoms is not null || study.Isolated;
        string periodic = finite ? "F F F" : study.Dislocation is not null ? "F F T" : study.Fault is not null && study.HasCorrector ? "T T F" : "T T T";
        var cell = study.IsExtended ? found.Fields?.Atoms.Cell ?? study.Oriented().Crystal.Cell : Mat3.Diagonal(study.Repeat ?? Int3.One) * study.Crystal.Cell * study.Deformation;
        return $"{atoms.Length}\n{(!finite ? $"Lattice=\"{Words(Units.AngstromPerBohr * cell)}\" " : "")}Properties=species:S:1:pos:R:3:forces:R:3 pbc=\"{periodic}\"{more}\n"
            + string.Concat(atoms.Select(atom => $"{atom.Ion.Symbol,-2} {Words(Units.AngstromPerBohr * atom.Position)} {Words(Units.EvPerAngstromPerAtomicUnit * atom.Force)}\n"));
    }

    private static string Words(Vec3 v) => $"{v.X,15:F10} {v.Y,15:F10} {v.Z,15:F10}";

    private static string Words(Mat3 m) => string.Join(' ', Vec3.Flatten([m.A, m.B, m.C]).Select(value => value.ToString("F12", null)));
}
