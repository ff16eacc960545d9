using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.Corrector;

/// <summary>Shares each grid point smoothly among the atoms near it, after Hirshfeld: pₐ(x) = k(x − xₐ) / Σ k, with k = (1 − r²/R²)⁶.</summary>
internal sealed class Partition
{
    /// <summary>R, in cube roots of the atomic volume. It is 1.2 nearest-neighbour distances in a close packing.</summary>
    private const double Reach = 1.35;

    public Partition(Grid grid, Crystal atoms)
    {
        var (steps, counts, radius) = (grid.Steps, grid.Counts, Reach * Math.Cbrt(atoms.Volume / atoms.Atoms.Length));
        var reach = Lattice.Reach(steps, radius);
        Shares = Threads.Map(atoms.Atoms.Length, a =>
        {
            var (centre, shares) = (atoms.Atoms[a].Fractional.Times(counts), new List<(int, double)>());
            foreach (var point in Int3.Between((centre - reach).Ceiling(), (centre + reach).Floor()))
            {
                double rest = 1 - ((point - centre) * steps).LengthSquared / (radius * radius), cube = rest * rest * rest;
                if (rest > 1e-3) shares.Add((counts.IndexOf(point), cube * cube));
            }

            return shares.ToArray();
        });
        var total = new double[grid.Size];
        foreach (var (index, share) in Shares.SelectMany(own => own)) total[index] += share;
        foreach (var own in Shares)
            for (int i = 0; i < own.Length; i++) own[i].Share /= total[own[i].Index];
    }

    /// <summary>For each atom, its points and pₐ at them.</summary>
    public (int Index, double Share)[][] Shares { get; }

    /// <summary>Σ pₐ f over the points.</summary>
    public double Sum(int atom, double[] field) => Shares[atom].Sum(point => point.Share * field[point.Index]);
}
