using Dft.Numerics.Algebra;
using Dft.Numerics.Grids;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Checkpoints;

/// <summary>
/// A few numbers that tell whether a stored answer belongs to a question: for each part of the question, its length and its
/// projection on a fixed irregular vector. Unlike a hash, they bear the last-digit differences of another processor.
/// Checkpoints hold them, so what they are made of must not change.
/// </summary>
internal static class Signature
{
    private const double Tolerance = 1e-8;

    public static double[] Of(QuadratureWork work) => Of(
        Numbers(work.Setup.CellGrid),
        [work.Setup.StencilOrder, work.Setup.BoxHalfWidth, work.Setup.Order, (int)work.Setup.Rule, work.Functions[0].Bounds.Low, work.Functions[0].Bounds.High],
        work.Functions.SelectMany(function => function.Coefficients),
        Vec3.Flatten(work.Probes.Select(probe => probe.Centre + probe.Offset).Prepend(work.Potential.Counts)),
        work.Probes.SelectMany(probe => new double[] { (int)probe.Measure, probe.Species, probe.Projector }),
        work.Potential.Values.Select(value => (double)value),
        work.Potential.Nonlocal.Species.SelectMany(set => set.Shells.SelectMany(shell => shell.Coefficients.Append(shell.Energy)).Append(set.Radius)),
        work.Potential.Nonlocal.Atoms.SelectMany(atom => new[] { atom.Species, atom.Position.X, atom.Position.Y, atom.Position.Z, atom.Weight }));

    /// <summary>The limits on iterations, and the starting potential, do not change a converged answer, and are left out.</summary>
    public static double[] Of(ElementProblem problem)
    {
        var (settings, atoms) = (problem.Cell.Settings, problem.Cell.Reference.Atoms);
        double[] cell = Of(
            Numbers(problem.Cell.Grid),
            [settings.StencilOrder, settings.KMesh.X, settings.KMesh.Y, settings.KMesh.Z, settings.UseSymmetry ? 1 : 0, (int)settings.Functional],
            [settings.Smearing],
            [Math.Log(settings.Tolerance), Math.Log(Math.Min(1, problem.ForceTolerance))],
            Vec3.Flatten(atoms.Select(atom => atom.Fractional).Concat(problem.Cell.ExchangedIons.Select(guest => atoms[guest.Atom].Fractional + guest.Offset))),
            atoms.Select(atom => atom.Ion).Concat(problem.Cell.ExchangedIons.Select(guest => guest.Ion)).SelectMany(ion =>
                ion.Local.Table.Append(ion.Valence).Concat(ion.Core?.Table ?? []).Concat(ion.Projectors.SelectMany(projector => projector.Values.Append(projector.Energy)))));
        return settings.FiniteElements is not { } mesh ? cell : [.. cell, .. Of(
            mesh.Breaks.SelectMany(breaks => breaks).Concat(Vec3.Flatten(mesh.Sites)),
            new[] { mesh.Isolated, mesh.Enriched, mesh.SpectrumSplitting, mesh.FrozenCore }.Select(flag => flag ? 1.0 : 0).Append(mesh.Order))];
    }

    public static bool Match(IReadOnlyList<double> stored, double[] asked) =>
        stored.Count == asked.Length && asked.Select((value, i) => Math.Abs(value - stored[i]) <= Tolerance * asked[i & ~1] + 1e-14).All(near => near);

    private static double[] Numbers(Grid grid) => Vec3.Flatten([grid.Cell.A, grid.Cell.B, grid.Cell.C, grid.ReferenceCell.A, grid.ReferenceCell.B, grid.ReferenceCell.C, grid.Counts]);

    private static double[] Of(params IEnumerable<double>[] parts) => [.. parts.SelectMany(part =>
    {
        double squares = 0, projection = 0;
        uint state = 1;
        foreach (double value in part)
        {
            state = unchecked(state * 1664525 + 1013904223);
            (squares, projection) = (squares + value * value, projection + value * unchecked((int)state) / int.MaxValue);
        }

        return new[] { Math.Sqrt(squares), projection };
    })];
}
