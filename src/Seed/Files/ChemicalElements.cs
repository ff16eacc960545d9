namespace Dft.Seed.Files;

/// <summary>The symbols and atomic numbers of the elements, from hydrogen to lawrencium.</summary>
internal static class ChemicalElements
{
    private const string PeriodicTable = """
        H He
        Li Be B C N O F Ne
        Na Mg Al Si P S Cl Ar
        K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr
        Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe
        Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn
        Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr
        """;

    private static readonly string[] Symbols = PeriodicTable.ReplaceLineEndings(" ").Split(' ');

    /// <summary>A symbol in its usual letter case, or null if the text names no element.</summary>
    public static string? Symbol(string text)
    {
        string trimmed = text.Trim();
        return Array.Find(Symbols, symbol => symbol.Equals(trimmed, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>The symbol for an atomic number, or null if no element has that number.</summary>
    public static string? Symbol(double atomicNumber)
    {
        bool exists = atomicNumber % 1 == 0 && atomicNumber >= 1 && atomicNumber <= Symbols.Length;
        return exists ? Symbols[(int)atomicNumber - 1] : null;
    }

    public static int AtomicNumber(string symbol) => Array.IndexOf(Symbols, symbol) + 1;
}
