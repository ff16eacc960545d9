namespace Dft.Seed.Files.Structures;

/// <summary>Compares the formula that a CIF file states, such as "Al2 O3", with its atoms.</summary>
internal static class CifFormula
{
    private const int MostTerms = 200;

    /// <summary>How far an element's fraction of the atoms may be from the formula's.</summary>
    private const double FractionTolerance = 1e-3;

    /// <summary>A warning if the formula can be understood and its proportions differ, else null.</summary>
    public static string? Warning(string formula, IReadOnlyList<StructureAtom> atoms)
    {
        if (ParseTerms(formula) is not { } terms)
        {
            return null;
        }

        double total = terms.Sum(term => term.Count);
        bool Disagrees(Term term)
        {
            double fraction = (double)atoms.Count(atom => atom.Symbol == term.Symbol) / atoms.Count;
            return Math.Abs(fraction - term.Count / total) > FractionTolerance;
        }

        if (!terms.Exists(Disagrees))
        {
            return null;
        }

        var found = atoms.CountBy(atom => atom.Symbol).Select(element => $"{element.Key}{element.Value}");
        return $"has the formula {formula}, and its sites give {string.Join(' ', found)}";
    }

    /// <summary>The terms, or null unless each is a symbol with an optional positive count.</summary>
    private static List<Term>? ParseTerms(string formula)
    {
        List<Term> terms = [];
        foreach (string word in formula.Split([' ', '\n'], MostTerms, StringSplitOptions.RemoveEmptyEntries))
        {
            if (StructureFile.Element(word) is not { } symbol)
            {
                return null;
            }

            double? count =
                word.Length == symbol.Length ? 1 : FortranNumber.Parse(word.AsSpan(symbol.Length));
            if (count is not > 0)
            {
                return null;
            }

            terms.Add(new Term(symbol, count.Value));
        }

        return terms;
    }

    private readonly record struct Term(string Symbol, double Count);
}
