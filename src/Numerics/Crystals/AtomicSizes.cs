using System.Globalization;

namespace Dft.Numerics.Crystals;

/// <summary>The sizes of the elements with standard potentials, to start the search for a lattice.</summary>
internal static class AtomicSizes
{
    /// <summary>
    /// The distance between neighbours in fcc, in bohr, from the all-electron volumes of Bosoni et al.,
    /// Nat. Rev. Phys. 6, 45 (2024).
    /// </summary>
    private const string FccDistances = """
        H=3.05 Li=5.78 Be=4.22 B=3.83 C=4.12 N=4.17 O=4.24 Na=7.07 Mg=6.04 Al=5.40 Si=5.17
        P=5.18 S=5.33 K=8.91 Ca=7.38 Sc=6.18 Ti=5.50 V=5.10 Cr=4.84 Mn=4.68 Fe=4.61 Co=4.62
        Ni=4.69 Cu=4.85 Zn=5.25 Ga=5.65 Ge=5.72 Sr=8.06 Y=6.77 Zr=6.05 Nb=5.64 Mo=5.35 Pd=5.27
        Ag=5.54 Cd=6.02 In=6.40 Sn=6.44 Sb=6.40 Ta=5.64 W=5.40 Pt=5.31 Au=5.56 Pb=6.74 Bi=6.72
        """;

    /// <summary>There, the bonds of diamond Si, Ge and Sn are about this share of those.</summary>
    private const double DiamondBondShare = 0.85;

    /// <summary>A crystal of one element, scaled to about its true size.</summary>
    public static Crystal Guess(StandardLattice lattice, Crystal shape)
    {
        string symbol = shape.Atoms[0].Ion.Symbol;
        var entries = FccDistances.ReplaceLineEndings(" ").Split(' ').Select(entry => entry.Split('='));
        double fccDistance = double.Parse(
            entries.Single(entry => entry[0] == symbol)[1],
            CultureInfo.InvariantCulture
        );
        double distance = lattice switch
        {
            StandardLattice.Diamond => DiamondBondShare * fccDistance,

            // This has the same volume as fcc.
            StandardLattice.Bcc => Math.Sqrt(3) / Math.Cbrt(4 * Math.Sqrt(2)) * fccDistance,
            _ => fccDistance,
        };
        return shape.Deformed(distance / shape.NearestNeighbourDistance * Mat3.Identity);
    }
}
