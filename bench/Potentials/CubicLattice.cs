using Dft.Bench.Programs;

namespace Dft.Bench.Potentials;

/// <summary>The shape of a cubic crystal's primitive cell, at any size.</summary>
/// <param name="Vectors">One in each row.</param>
/// <param name="Sites">In fractional coordinates.</param>
internal sealed record CubicLattice(Mat3 Vectors, Vec3[] Sites)
{
    public static CubicLattice Fcc { get; } =
        new(new Mat3(new Vec3(0, 1, 1), new Vec3(1, 0, 1), new Vec3(1, 1, 0)), Sites: [default]);

    public static CubicLattice Bcc { get; } =
        new(new Mat3(new Vec3(-1, 1, 1), new Vec3(1, -1, 1), new Vec3(1, 1, -1)), Sites: [default]);

    public static CubicLattice SimpleCubic { get; } = new(Mat3.Identity, Sites: [default]);

    public static CubicLattice Diamond { get; } = Fcc with { Sites = [default, new Vec3(0.25, 0.25, 0.25)] };

    /// <summary>An element on this lattice, with its standard potential for PBE.</summary>
    public PeriodicCell Crystal(string symbol, double atomicVolume, double smearingEv)
    {
        double scale = Math.Cbrt(Sites.Length * atomicVolume / Math.Abs(Vectors.Determinant));
        return new PeriodicCell(
            symbol,
            Math.Round(scale, 10) * Vectors,
            Sites,
            smearingEv,
            "standard",
            "pbe"
        );
    }
}
