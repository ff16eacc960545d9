using Dft.Numerics.Algebra;
using Dft.Numerics.Grids;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Potentials;
using Dft.Numerics.Quadrature;
using Dft.Numerics.UnitCell;

namespace Dft.Actors.Checkpoints;

/// <summary>
/// A few numbers that tell whether a stored result belongs to a request. The request is divided into parts,
/// each a list of numbers. A part gives its Euclidean norm, and its projection on a fixed pseudo-random
/// vector. Unlike a hash, these tolerate the last-digit differences of another processor.
/// Checkpoints hold signatures, so the parts and the order of their numbers must not change.
/// </summary>
internal static class Signature
{
    /// <summary>A part's norm and projection may each differ by this fraction of the norm.</summary>
    private const double RelativeTolerance = 1e-8;

    private const double AbsoluteTolerance = 1e-14;

    // The linear congruential generator of Press et al., Numerical Recipes, makes the pseudo-random vector.
    private const uint GeneratorMultiplier = 1664525;
    private const uint GeneratorIncrement = 1013904223;

    public static double[] Of(QuadratureWork work)
    {
        QuadratureSetup setup = work.Setup;
        SpectralBounds bounds = work.Functions[0].Bounds;
        NonlocalPotential nonlocal = work.Potential.Nonlocal;
        IEnumerable<Vec3> probePositions = work.Probes.Select(probe => probe.Centre + probe.Offset);
        return OfParts(
            GridNumbers(setup.CellGrid),
            [setup.StencilOrder, setup.BoxHalfWidth, setup.Order, (int)setup.Rule, bounds.Low, bounds.High],
            work.Functions.SelectMany(function => function.Coefficients),
            Vec3.Flatten(probePositions.Prepend(work.Potential.Counts)),
            work.Probes.SelectMany(ProbeNumbers),
            work.Potential.Values.Select(value => (double)value),
            nonlocal.Species.SelectMany(ProjectorNumbers),
            nonlocal.Atoms.SelectMany(ScattererNumbers)
        );
    }

    /// <summary>
    /// The limits on iterations, and the starting potential, do not change a converged result. They are left
    /// out.
    /// </summary>
    public static double[] Of(ElementProblem problem)
    {
        UnitCellSettings settings = problem.Cell.Settings;
        var atoms = problem.Cell.Reference.Atoms;
        var exchanged = problem.Cell.ExchangedIons;
        var exchangedPositions = exchanged.Select(ion => atoms[ion.Atom].Fractional + ion.Offset);
        var positions = atoms.Select(atom => atom.Fractional).Concat(exchangedPositions);
        var ions = atoms.Select(atom => atom.Ion).Concat(exchanged.Select(ion => ion.Ion));

        double[] signature = OfParts(
            GridNumbers(problem.Cell.Grid),
            DiscreteSettings(settings),
            settings.Broadening.IsThermal
                ? [settings.Smearing]
                : [settings.Smearing, (int)settings.StepShape],
            [Math.Log(settings.Tolerance), Math.Log(Math.Min(1, problem.ForceTolerance))],
            Vec3.Flatten(positions),
            ions.SelectMany(IonNumbers)
        );
        return settings.FiniteElements is { } mesh ? [.. signature, .. OfMesh(mesh)] : signature;
    }

    public static double[] OfParts(params IEnumerable<double>[] parts) =>
        [.. parts.SelectMany(NormAndProjection)];

    public static bool Match(IReadOnlyList<double> stored, double[] requested)
    {
        if (stored.Count != requested.Length)
            return false;

        for (int i = 0; i < requested.Length; i++)
        {
            // Each part's norm is at an even index, and its projection follows.
            double norm = requested[i - i % 2];
            bool isClose = Math.Abs(requested[i] - stored[i]) <= RelativeTolerance * norm + AbsoluteTolerance;
            if (!isClose)
                return false;
        }

        return true;
    }

    private static double[] OfMesh(FiniteElementSettings mesh)
    {
        bool[] flags = [mesh.Isolated, mesh.Enriched, mesh.SpectrumSplitting, mesh.FrozenCore];
        return OfParts(
            mesh.Breaks.SelectMany(breaks => breaks).Concat(Vec3.Flatten(mesh.Sites)),
            flags.Select(FlagNumber).Append(mesh.Order)
        );
    }

    private static double[] NormAndProjection(IEnumerable<double> part)
    {
        double sumOfSquares = 0;
        double projection = 0;
        uint state = 1;
        foreach (double value in part)
        {
            state = unchecked(state * GeneratorMultiplier + GeneratorIncrement);
            int signedState = unchecked((int)state);
            sumOfSquares += value * value;
            projection += value * signedState / int.MaxValue;
        }

        return [Math.Sqrt(sumOfSquares), projection];
    }

    private static double FlagNumber(bool flag) => flag ? 1 : 0;

    private static double[] GridNumbers(Grid grid)
    {
        Mat3 cell = grid.Cell;
        Mat3 reference = grid.ReferenceCell;
        return Vec3.Flatten([cell.A, cell.B, cell.C, reference.A, reference.B, reference.C, grid.Counts]);
    }

    private static double[] DiscreteSettings(UnitCellSettings settings)
    {
        Int3 kMesh = settings.KMesh;
        double symmetry = FlagNumber(settings.UseSymmetry);
        return [settings.StencilOrder, kMesh.X, kMesh.Y, kMesh.Z, symmetry, (int)settings.Functional];
    }

    private static double[] ProbeNumbers(Probe probe) => [(int)probe.Measure, probe.Species, probe.Projector];

    private static double[] ScattererNumbers(NonlocalAtom atom) =>
        [atom.Species, atom.Position.X, atom.Position.Y, atom.Position.Z, atom.Weight];

    private static IEnumerable<double> ProjectorNumbers(ProjectorSet set) =>
        set.Shells.SelectMany(shell => shell.Coefficients.Append(shell.Energy)).Append(set.Radius);

    private static IEnumerable<double> IonNumbers(Ion ion)
    {
        var local = ion.Local.Table.Append(ion.Valence);
        var projectors = ion.Projectors.SelectMany(projector => projector.Values.Append(projector.Energy));
        return local.Concat(ion.Core?.Table ?? []).Concat(projectors);
    }
}
