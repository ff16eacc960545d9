using Dft.Numerics.Crystals;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Grids;

/// <summary>
/// How the weights of a <see cref="Stencil"/> answer a strain. The change of the inverse metric must be
/// written as Σ δw(e) e ⊗ e. The unstrained stencil's directions take what they can of it. Whole shells of
/// the next shortest directions take the rest by least squares, so that a strain breaks no symmetry that it
/// has itself (docs/method.md, "The unit cell").
/// </summary>
/// <param name="Directions">The directions e in grid steps, beginning with the unstrained stencil's.</param>
/// <param name="Slopes">The derivative of each direction's weight by the inverse metric.</param>
internal sealed record StencilStrainResponse(IReadOnlyList<Int3> Directions, IReadOnlyList<Mat3> Slopes)
{
    /// <summary>The number of independent components of a symmetric tensor.</summary>
    private const int TensorComponents = 6;

    /// <param name="steps">The undeformed grid's steps.</param>
    /// <param name="unstrainedDirections">The directions that the undeformed grid's stencil uses.</param>
    public static StencilStrainResponse Of(Mat3 steps, IEnumerable<Int3> unstrainedDirections)
    {
        List<Int3> directions = [.. unstrainedDirections];
        var unstrained = FitWith(directions, steps);

        var lattice = new Lattice(steps);
        var complete = unstrained;
        while (complete.Rank < TensorComponents)
        {
            directions.AddRange(NextShell(lattice, directions));
            complete = FitWith(directions, steps);
        }

        // This projects a tensor onto the part that the unstrained directions cannot make.
        var identity = Matrix<double>.Build.DenseIdentity(TensorComponents);
        var leftOver = identity - unstrained.Dyads.TransposeThisAndMultiply(unstrained.ToWeights);

        var slopes = complete.ToWeights * leftOver;
        for (int i = 0; i < unstrained.ToWeights.RowCount; i++)
            slopes.SetRow(i, slopes.Row(i) + unstrained.ToWeights.Row(i));

        Mat3[] tensors = [.. slopes.EnumerateRows().Select(row => Mat3.FromMandel(row.ToArray()))];
        return new StencilStrainResponse(directions, tensors);
    }

    /// <summary>All the equally short directions that come next after those already in use.</summary>
    private static Int3[] NextShell(Lattice lattice, List<Int3> used)
    {
        var shortVectors = lattice.ShortestByParity.SelectMany(vectors => vectors);
        Int3[] unused = [.. shortVectors.Where(vector => vector.IsForward).Except(used)];
        double limit = unused.Min(lattice.Length) * (1 + Lattice.Tolerance);
        return Array.FindAll(unused, vector => lattice.Length(vector) < limit);
    }

    private static DyadFit FitWith(List<Int3> directions, Mat3 steps)
    {
        var vectors = directions.Select(direction => direction * steps);
        var dyads = DenseAlgebra.Rows(vectors.Select(vector => vector.Outer(vector)));
        var (inverseGram, rank) = DenseAlgebra.InvertGram(dyads.TransposeThisAndMultiply(dyads));
        return new DyadFit(dyads, dyads * inverseGram, rank);
    }

    /// <summary>The least-squares fit of a symmetric tensor by Σ w(e) e ⊗ e, in Mandel's notation.</summary>
    /// <param name="Dyads">e ⊗ e for each direction, one in each row.</param>
    /// <param name="ToWeights">Takes a tensor to the smallest weights that fit it best.</param>
    /// <param name="Rank">The number of independent tensors that the directions can make.</param>
    private sealed record DyadFit(Matrix<double> Dyads, Matrix<double> ToWeights, int Rank);
}
