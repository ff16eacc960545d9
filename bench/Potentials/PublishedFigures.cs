namespace Dft.Bench.Potentials;

/// <summary>What others have published for an element.</summary>
/// <param name="Fcc">The all-electron fcc crystal.</param>
/// <param name="Bcc">The all-electron bcc crystal.</param>
/// <param name="SpmsCutoff">The cutoff at which SPMS's potential errs by 1e-4 Ha an atom, in hartree.</param>
internal sealed record PublishedFigures(Equilibrium Fcc, Equilibrium Bcc, int SpmsCutoff)
{
    /// <summary>
    /// An atom's volume in Å³ and the bulk modulus in GPa, for fcc and then bcc, are the mean of FLEUR and
    /// WIEN2k in Bosoni et al., Nat. Rev. Phys. 6, 45 (2024): PBE, scalar-relativistic, without spin, at a
    /// Fermi-Dirac smearing of 0.0045 Ry. The cutoffs are those of Shojaei, Pask, Medford and Suryanarayana,
    /// Comput. Phys. Commun. 283, 108594 (2023).
    /// </summary>
    private const string Rows = """
        H    2.9648  108.40   2.9668  108.11  30
        Li  20.2245   13.81  20.2675   13.89  26
        Be   7.8716  119.15   7.8158  123.95  26
        B    5.8916  272.13   6.1394  229.40  29
        C    7.3216  149.98   6.6857  181.76  38
        N    7.6013  178.92   7.2347  186.85  38
        O    7.9988  140.19   7.7863  151.27  38
        Na  37.0990    7.72  37.0151    7.75  24
        Mg  23.1252   35.13  22.9173   35.10  28
        Al  16.4954   77.51  16.9257   68.65  14
        Si  14.4822   82.87  14.6452   92.98  15
        P   14.5636   92.21  14.2302   96.99  17
        S   15.8807   78.81  15.7618   82.99  20
        K   74.0044    3.55  73.7795    3.57  13
        Ca  42.1943   17.37  42.1505   16.58  16
        Sc  24.6869   51.07  24.8859   52.97  20
        Ti  17.3946  107.47  17.2668  105.99  26
        V   13.9050  176.13  13.4608  181.97  31
        Cr  11.8859  237.45  11.5482  258.36  32
        Mn  10.7471  280.65  10.7808  278.53  37
        Fe  10.2602  285.57  10.5005  268.13  32
        Co  10.3084  254.98  10.5448  239.42  31
        Ni  10.8349  202.15  10.8951  198.49  34
        Cu  11.9522  140.99  12.0045  138.88  35
        Zn  15.1620   69.32  15.3751   64.20  30
        Ga  18.9465   48.63  19.2056   47.69  34
        Ge  19.5825   62.93  19.2695   63.89  25
        Sr  54.8923   11.66  54.0129   11.51  13
        Y   32.4715   38.92  33.0305   38.60  16
        Zr  23.2134   90.13  22.8448   87.47  17
        Nb  18.7678  163.60  18.1415  169.64  28
        Mo  16.0351  238.32  15.7926  259.21  23
        Pd  15.3254  168.03  15.4443  164.14  24
        Ag  17.8386   90.98  17.9816   88.39  22
        Cd  22.8413   41.80  23.4196   35.95  24
        In  27.5101   35.50  27.7806   34.17  20
        Sn  28.0088   46.87  27.6473   47.13  18
        Sb  27.4896   58.57  27.2258   59.82  24
        Ta  18.8394  189.12  18.2920  193.03  17
        W   16.4579  280.90  16.1455  301.53  16
        Pt  15.6560  247.45  15.8390  238.03  21
        Au  17.9789  139.55  18.0421  136.88  19
        Pb  32.0331   39.48  31.9704   38.80  14
        Bi  31.8105   51.48  31.6347   52.08  19
        """;

    public static PublishedFigures For(string symbol)
    {
        var rows = Rows.Split('\n').Select(row => row.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        double[] numbers = [.. rows.Single(words => words[0] == symbol).Skip(1).Select(double.Parse)];
        return new PublishedFigures(
            Fcc: Equilibrium.InAngstromsAndGPa(numbers[0], numbers[1]),
            Bcc: Equilibrium.InAngstromsAndGPa(numbers[2], numbers[3]),
            SpmsCutoff: (int)numbers[4]
        );
    }
}
