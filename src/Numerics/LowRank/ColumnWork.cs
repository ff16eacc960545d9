using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;

namespace Dft.Numerics.LowRank;

/// <summary>Where columns f(H) u are computed. Points are indices into a periodic block's grid.</summary>
/// <param name="CellGrid">The grid of one unit cell, which gives the steps and their deformation.</param>
/// <param name="StencilOrder">The order of the finite differences.</param>
/// <param name="Box">The points that the Hamiltonian is cut to, ascending.</param>
/// <param name="Region">Those of them at which u is given and f(H) u is wanted, ascending.</param>
internal sealed record ColumnSetup(
    Grid CellGrid,
    int StencilOrder,
    ImmutableArray<int> Box,
    ImmutableArray<int> Region
)
{
    /// <summary>Compares the points one by one, which a record's own equality does not.</summary>
    public bool IsSameAs(ColumnSetup other) =>
        CellGrid == other.CellGrid
        && StencilOrder == other.StencilOrder
        && Box.AsSpan().SequenceEqual(other.Box.AsSpan())
        && Region.AsSpan().SequenceEqual(other.Region.AsSpan());
}

/// <summary>
/// A batch of columns f(H) u of one Hamiltonian. Each bundle gives one <see cref="Columns"/>.
/// </summary>
/// <param name="Setup">The box and the region.</param>
/// <param name="Function">f.</param>
/// <param name="Potential">The Hamiltonian's potential, over the block.</param>
/// <param name="Vectors">The vectors u.</param>
internal sealed record ColumnWork(
    ColumnSetup Setup,
    ChebyshevSeries Function,
    PotentialField Potential,
    ImmutableArray<Bundle> Vectors
);

/// <summary>f(H) u for one bundle of vectors u.</summary>
/// <param name="Values">On the region.</param>
/// <param name="Seen">
/// The function's own bounds, if the spectrum stayed within them. Otherwise it is the range in which the
/// spectrum was seen, and the values are meaningless.
/// </param>
internal sealed record Columns(Bundle Values, SpectralBounds Seen);
