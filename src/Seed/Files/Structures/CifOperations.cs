using System.Text.RegularExpressions;
using Dft.Numerics.Algebra;
using Dft.Numerics.Crystals;

namespace Dft.Seed.Files.Structures;

/// <summary>
/// Symmetry operations as crystallographers spell them, such as "-x+1/2,y,z" or "0.5-X, +Y, Z". Each of the
/// three components is a sum of terms, and gives one fractional coordinate of the image of (x, y, z).
/// </summary>
internal static partial class CifOperations
{
    /// <summary>The largest space group has 192 operations in its conventional cell.</summary>
    public const int MostOperations = 768;

    private const int MostCharacters = 200;

    /// <summary>Translations are counted in steps of the cell's vectors divided by this.</summary>
    private const int StepsPerCell = 48;

    /// <summary>A translation this near a whole number of steps, as 0.333 is, is rounded to it.</summary>
    private const double StepTolerance = 0.05;

    private const double MostSteps = 1e6;

    /// <summary>A number or a fraction, with or without a variable after it, or a variable alone.</summary>
    private const string UnsignedTerm = @"([0-9]*\.?[0-9]+(/[0-9]+)?(\*?[xyz])?|[xyz])";

    /// <summary>The operation that a text spells, or null if it spells none.</summary>
    public static SymmetryOperation? Parse(string text)
    {
        if (text.Length > MostCharacters)
        {
            return null;
        }

        string compact = string.Concat(text.Where(character => !char.IsWhiteSpace(character)));
        string[] components = compact.ToLowerInvariant().Split(',');
        if (components.Length != 3 || !components.All(SumOfTerms().IsMatch))
        {
            return null;
        }

        Vec3 Coefficients(string variable) => Vec3.Of(axis => Coefficient(components[axis], variable));

        var rotation = new Mat3(Coefficients("x"), Coefficients("y"), Coefficients("z"));
        var steps = StepsPerCell * Coefficients(variable: "");
        bool preservesLattice = rotation.IsWhole && Math.Abs(rotation.Determinant) == 1;
        bool hasUsableTranslation = steps.MaxAbs < MostSteps;
        if (!preservesLattice || !hasUsableTranslation)
        {
            return null;
        }

        if (steps.Remainder.MaxAbs < StepTolerance)
        {
            steps = steps.Round();
        }

        return new SymmetryOperation(rotation, steps / StepsPerCell);
    }

    /// <summary>The operations without those that repeat another, up to a lattice vector.</summary>
    public static SymmetryOperation[] Distinct(IEnumerable<SymmetryOperation> operations) =>
        [.. operations.DistinctBy(KeyOf)];

    /// <summary>Whether every product of two is in the list. That fails if a line has been lost.</summary>
    public static bool FormAGroup(IReadOnlyList<SymmetryOperation> operations)
    {
        var listed = operations.Select(KeyOf).ToHashSet();
        foreach (var first in operations)
        {
            foreach (var second in operations)
            {
                var product = KeyOf(first.Rotation * second.Rotation, second.Apply(first.Translation));
                if (!listed.Contains(product))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>The coefficient of a variable in a sum. The empty variable gives the constant.</summary>
    private static double Coefficient(string sum, string variable)
    {
        double coefficient = 0;
        foreach (Match term in Term().Matches(sum))
        {
            if (term.Groups["variable"].Value == variable)
            {
                int sign = term.Groups["sign"].Value == "-" ? -1 : 1;
                double numerator = FortranNumber.Parse(term.Groups["numerator"].Value) ?? 1;
                double denominator = FortranNumber.Parse(term.Groups["denominator"].Value) ?? 1;
                coefficient += sign * numerator / denominator;
            }
        }

        return coefficient;
    }

    private static OperationKey KeyOf(SymmetryOperation operation) =>
        KeyOf(operation.Rotation, operation.Translation);

    private static OperationKey KeyOf(Mat3 rotation, Vec3 translation)
    {
        var withoutNegativeZeros = rotation + default(Mat3);
        var steps = (StepsPerCell * translation).Round();
        int indexInCell = (StepsPerCell * Int3.One).IndexOf(steps);
        return new OperationKey(withoutNegativeZeros, indexInCell);
    }

    [GeneratedRegex($"^[-+]?{UnsignedTerm}([-+]{UnsignedTerm})*$", RegexOptions.NonBacktracking)]
    private static partial Regex SumOfTerms();

    /// <summary>One term of a valid sum. The lookahead keeps it from matching nothing.</summary>
    [GeneratedRegex(
        @"(?<sign>[-+]?)(?=[0-9.xyz])"
            + @"(?<numerator>[0-9]*\.?[0-9]+)?(?:/(?<denominator>[0-9]+))?\*?(?<variable>[xyz]?)"
    )]
    private static partial Regex Term();

    /// <summary>Equal for two operations that differ only by a lattice vector or by rounding.</summary>
    private readonly record struct OperationKey(Mat3 Rotation, int TranslationIndex);
}
