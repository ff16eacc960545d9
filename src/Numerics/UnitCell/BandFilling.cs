using Dft.Numerics.Energies;

namespace Dft.Numerics.UnitCell;

/// <summary>Rules on how full the bands are, which hold for orbitals in any basis.</summary>
internal static class BandFilling
{
    /// <summary>A k-point gains bands while the occupation of its highest is above this.</summary>
    public const double EmptyOccupation = Broadening.EmptyOccupation;

    /// <summary>The number of bands that the electrons would fill at zero smearing, two to a band.</summary>
    public static int FilledBands(double electrons) => (int)Math.Ceiling(electrons / 2);

    /// <summary>How many bands a k-point gains when its highest is not empty.</summary>
    public static int BandsToAdd(ISubspace subspace) => 1 + subspace.Levels.Length / 8;

    /// <summary>
    /// The occupation of each level, from 0 to 1. The first <paramref name="filled"/> count as full, and
    /// without statistics the others count as empty.
    /// </summary>
    public static double[] Occupations(double[] levels, IStatistics? statistics, int filled)
    {
        var occupations = new double[levels.Length];
        for (int band = 0; band < levels.Length; band++)
        {
            double thermal = statistics?.Importance(levels[band]) ?? 0;
            occupations[band] = Math.Max(thermal, band < filled ? 1 : 0);
        }

        return occupations;
    }

    /// <summary>The gap above the band that the electrons would just fill, or zero in a metal.</summary>
    public static double Gap(IReadOnlyList<ISubspace> subspaces, double electrons)
    {
        if (electrons % 2 != 0)
            return 0;

        int filled = FilledBands(electrons);
        double conductionMinimum = subspaces.Min(subspace => LevelOfBand(subspace, filled));
        double valenceMaximum = subspaces.Max(subspace => LevelOfBand(subspace, filled - 1));
        return Math.Max(0, conductionMinimum - valenceMaximum);
    }

    /// <summary>The orbitals' residual: its root mean square over the k-points.</summary>
    public static double Residual(IReadOnlyList<ISubspace> subspaces, ImmutableArray<KPoint> points)
    {
        double meanSquare = 0;
        for (int k = 0; k < points.Length; k++)
            meanSquare += points[k].Weight * Math.Pow(subspaces[k].Residual, 2);
        return Math.Sqrt(meanSquare);
    }

    // The levels of a subspace that is not diagonalised are in no order.
    private static double LevelOfBand(ISubspace subspace, int band) =>
        subspace.Levels.Order().ElementAt(band);
}
