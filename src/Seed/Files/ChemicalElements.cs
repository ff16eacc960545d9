namespace Dft.Seed.Files;

internal static class ChemicalElements
{
    private static readonly string[] Symbols = (
        "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe "
        + "Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr").Split(' ');

    /// <summary>A symbol in its usual letter case, or null if it names no element.</summary>
    public static string? Symbol(string text) => Array.Find(Symbols, symbol => symbol.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase));

    public static int AtomicNumber(string symbol) => Array.IndexOf(Symbols, symbol) + 1;

    public static string? Symbol(double atomicNumber) =>
        atomicNumber % 1 == 0 && atomicNumber >= 1 && atomicNumber <= Symbols.Length ? Symbols[(int)atomicNumber - 1] : null;
}
