using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems;

/// <summary>What is known of a <see cref="Problem"/>'s calculation before any electron is solved.</summary>
internal abstract record Plan
{
    public abstract Discretisation Discretisation { get; }

    /// <summary>The grid points of the largest cell that a worker must be sent whole.</summary>
    public virtual long LargestCellPoints => Discretisation.Cell.Grid.Product;

    /// <summary>
    /// An estimate of the work besides quadratures, without the lattice and the elastic constants. Its
    /// unit is the stencil operation: one arm of the stencil applied at one grid point.
    /// </summary>
    public abstract double OrbitalWork();

    /// <summary>An estimate of the number of quadratures of each kind.</summary>
    public virtual IEnumerable<QuadratureLoad> Quadratures() => [];

    /// <summary>The same for the ground state's quadratures.</summary>
    public virtual IEnumerable<ColumnLoad> Columns() => [];
}
