using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Corrector;

/// <summary>
/// Shares each grid point smoothly among the atoms near it, after Hirshfeld (Theor. Chim. Acta 44, 129,
/// 1977). The share of atom a, which is at xₐ, is
/// <code>
/// pₐ(x) = k(|x − xₐ|) / Σ k,      k(r) = (1 − r²/R²)⁶ for r below R
/// </code>
/// The sum is over all the atoms, so the shares of a point add up to one.
/// </summary>
internal sealed class Partition
{
    /// <summary>
    /// R, in cube roots of the volume per atom. In a close packing it is 1.2 nearest-neighbour distances.
    /// </summary>
    private const double RelativeRadius = 1.35;

    /// <summary>An atom has no share of a point at which 1 − r²/R² is this small.</summary>
    private const double NegligibleDepth = 1e-3;

    private readonly Share[][] shares;

    public Partition(Grid grid, Crystal atoms)
    {
        double radius = RelativeRadius * Math.Cbrt(atoms.Volume / atoms.Atoms.Length);
        shares = Threads.Map(atoms.Atoms.Length, a => KernelAround(grid, atoms.Atoms[a].Fractional, radius));

        var totals = new double[grid.Size];
        foreach (var ofAtom in shares)
        {
            foreach (var (index, weight) in ofAtom)
                totals[index] += weight;
        }

        foreach (var ofAtom in shares)
        {
            foreach (ref var share in ofAtom.AsSpan())
                share = share with { Weight = share.Weight / totals[share.Index] };
        }
    }

    /// <summary>The grid points near an atom, with pₐ at each.</summary>
    public ReadOnlySpan<Share> SharesOf(int atom) => shares[atom];

    /// <summary>An atom's part of the sum of a field f over the grid points: Σ pₐ f.</summary>
    public double Sum(int atom, double[] field)
    {
        return shares[atom].Sum(share => share.Weight * field[share.Index]);
    }

    /// <summary>k at the grid points within a radius of a position.</summary>
    private static Share[] KernelAround(Grid grid, Vec3 fractional, double radius)
    {
        var steps = grid.Steps;
        var counts = grid.Counts;
        var centre = fractional.Times(counts);
        var reach = Lattice.Reach(steps, radius);
        var kernel = new List<Share>();
        foreach (var point in Int3.Between((centre - reach).Ceiling(), (centre + reach).Floor()))
        {
            double depth = 1 - ((point - centre) * steps).LengthSquared / (radius * radius);
            if (depth > NegligibleDepth)
            {
                double cube = depth * depth * depth;
                kernel.Add(new Share(counts.IndexOf(point), cube * cube));
            }
        }

        return [.. kernel];
    }

    /// <summary>The index of a grid point, and an atom's weight there.</summary>
    public readonly record struct Share(int Index, double Weight);
}
