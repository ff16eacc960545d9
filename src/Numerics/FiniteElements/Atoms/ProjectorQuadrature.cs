using System.Runtime.Intrinsics;
using Dft.Numerics.FiniteElements.Mesh;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>
/// A projector, or a local well, has far shorter waves than an orbital, and an element's own points would alias them: in aluminium, by 0.3 GPa.
/// So it is tabulated on a fine rule, and replaced by the polynomial that has the same integrals against the element's.
/// </summary>
/// <param name="mesh">The mesh.</param>
/// <param name="wavenumber">The projectors hold no shorter wave.</param>
internal sealed class ProjectorQuadrature(SpectralMesh mesh, double wavenumber)
{
    /// <summary>A longer element lies in the vacuum, where only a projector's tail reaches.</summary>
    private const int MostPoints = 36;

    private readonly IntervalQuadrature[][] fine = [.. mesh.Axes.Select(axis => Enumerable.Range(0, axis.Intervals).Select(interval =>
        new IntervalQuadrature(axis, interval, LineRule.Gauss(Math.Min(MostPoints, 4 + (int)(wavenumber * axis.Length(interval) / 4 + mesh.Order / 2.0))))).ToArray())];

    public Patch Refine(Patch patch) => new(mesh, patch.Element, [.. fine.Select((line, axis) => line[patch.Element[axis]])], 0);

    /// <summary>From a footprint on the refined patch to one on the patch itself, with its weights.</summary>
    public Footprint Gather(Patch patch, Footprint footprint)
    {
        var (refined, count, from) = (Refine(patch), footprint.Count, footprint.Parts);
        LineOperator[] gather = [.. patch.Rules.Zip(refined.Rules, Projection)];
        using PooledArray source = new(refined.Count), target = new(patch.Count);
        double[][] parts = [.. from.Select(_ => new double[patch.Count * count])];
        for (int f = 0; f < count; f++)
        {
            Array.Clear(source.Values, 0, refined.Count);
            for (int row = 0, at = f; row < footprint.Points.Length; row++, at += count)
                source.Values[footprint.Points[row]] = new(Vector256.Create(from[0][at], from[1][at], from[2][at], from[3][at]), default);
            LineOperator.Product(gather[0], gather[1], gather[2], source.Values, target.Values);
            for (int point = 0; point < patch.Count; point++)
                for (int part = 0; part < parts.Length; part++) parts[part][point * count + f] = target.Values[point].Re[part];
        }

        return footprint with { Points = [.. Enumerable.Range(0, patch.Count)], Parts = parts };
    }

    private LineOperator Projection(IntervalQuadrature own, IntervalQuadrature refined)
    {
        var plain = mesh.PlainRule;
        Matrix<double> Polynomials(LineRule rule) => Matrix<double>.Build.Dense(rule.Points.Length, plain.Points.Length, (q, i) => plain.Lagrange(i, rule.Points[q]).Value / Math.Sqrt(plain.Weights[i]));
        return new(Polynomials(own.Rule).TransposeAndMultiply(Polynomials(refined.Rule)).MapIndexed((q, f, value) => own.Weights[q] * value * refined.Rule.Weights[f]));
    }
}
