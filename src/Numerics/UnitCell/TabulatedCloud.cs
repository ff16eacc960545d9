using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.UnitCell;

/// <summary>
/// The values of one atom's projectors at the points of a periodic grid that they reach, laid out for
/// <see cref="BlochProjectors"/>.
/// </summary>
internal sealed class TabulatedCloud
{
    /// <summary>This many projectors are handled in one pass over the points.</summary>
    public const int GroupSize = 3;

    /// <param name="set">The shapes of the projectors.</param>
    /// <param name="grid">The grid.</param>
    /// <param name="fractional">The atom's position, in units of the cell.</param>
    public TabulatedCloud(ProjectorSet set, Grid grid, Vec3 fractional)
    {
        Cloud = new ProjectorCloud(set, grid.Steps, fractional.Times(grid.Counts));
        Indices = Array.ConvertAll(Cloud.Points, grid.Counts.IndexOf);

        double[][] values = [.. Enumerable.Range(0, set.Count).Select(Cloud.Values)];
        Groups = [.. values.Chunk(GroupSize).Select(Interleave)];
        LargestEnergy = BoundOnSpectrum(set, values, Cloud.Energies);
    }

    public ProjectorCloud Cloud { get; }

    /// <summary>Where each point of the cloud is stored in a field on the grid.</summary>
    public int[] Indices { get; }

    /// <summary>
    /// For each group of projectors, their values at the first point, then at the second, and so on. Zeros
    /// fill up the last group.
    /// </summary>
    public double[][] Groups { get; }

    /// <summary>An upper bound on the eigenvalues of this atom's non-local potential.</summary>
    public double LargestEnergy { get; }

    /// <summary>One cloud for each atom of a crystal. That of an ion without projectors is empty.</summary>
    public static TabulatedCloud[] Of(Crystal crystal, Grid grid)
    {
        var sets = crystal.Species.ToDictionary(ion => ion, ion => ProjectorSet.For(ion, grid));
        TabulatedCloud CloudOf(Atom atom) => new TabulatedCloud(sets[atom.Ion], grid, atom.Fractional);
        return Threads.Map(crystal.Atoms.Length, atom => CloudOf(crystal.Atoms[atom]));
    }

    private static double[] Interleave(double[][] projectors)
    {
        int points = projectors[0].Length;
        var group = new double[GroupSize * points];
        for (int member = 0; member < projectors.Length; member++)
        {
            for (int point = 0; point < points; point++)
                group[GroupSize * point + member] = projectors[member][point];
        }

        return group;
    }

    /// <summary>
    /// Projectors of different l or m are orthogonal. So the eigenvalues in each channel (l, m) are bounded
    /// by the trace Σ e ⟨p|p⟩ over its repulsive projectors.
    /// </summary>
    private static double BoundOnSpectrum(ProjectorSet set, double[][] values, double[] energies)
    {
        Dictionary<(int L, int M), double> traces = [];
        int projector = 0;
        foreach (var shell in set.Shells)
        {
            for (int m = 0; m < 2 * shell.AngularMomentum + 1; m++)
            {
                var channel = (shell.AngularMomentum, m);
                double squaredNorm = Fields.Dot(values[projector], values[projector]);
                double repulsion = Math.Max(0, energies[projector]) * squaredNorm;
                traces[channel] = traces.GetValueOrDefault(channel) + repulsion;
                projector++;
            }
        }

        return traces.Values.DefaultIfEmpty().Max();
    }
}
