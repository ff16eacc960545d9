using System.Text.RegularExpressions;
using Dft.Numerics.Algebra;
using Dft.Numerics.Crystals;

namespace Dft.Seed.Files.Structures;

/// <summary>Symmetry operations as crystallographers spell them: -x+1/2,y,z or 0.5-X, +Y, Z.</summary>
internal static partial class CifOperations
{
    /// <summary>The largest space group has 192 in its conventional cell.</summary>
    public const int Most = 768;

    /// <summary>Translations are taken to be multiples of one over this, if they are near one.</summary>
    private const int Denominator = 48;

    public static SymmetryOperation? Parse(string text)
    {
        if (text.Length > 200 || string.Concat(text.Where(letter => !char.IsWhiteSpace(letter))).ToLowerInvariant().Split(',') is not { Length: 3 } parts || !parts.All(Sum().IsMatch)) return null;
        double Coefficient(int row, string letter) => Term().Matches(parts[row]).Where(term => term.Groups[4].Value == letter).Sum(term =>
            (term.Groups[1].Value == "-" ? -1 : 1) * (NumberLines.Number(term.Groups[2].Value) ?? 1) / (NumberLines.Number(term.Groups[3].Value) ?? 1));
        var rotation = new Mat3(Vec3.Of(row => Coefficient(row, "x")), Vec3.Of(row => Coefficient(row, "y")), Vec3.Of(row => Coefficient(row, "z")));
        var steps = Denominator * Vec3.Of(row => Coefficient(row, ""));
        return rotation.IsWhole && Math.Abs(rotation.Determinant) == 1 && steps.MaxAbs < 1e6 ? new(rotation, (steps.Remainder.MaxAbs < 0.05 ? steps.Round() : steps) / Denominator) : null;
    }

    public static SymmetryOperation[] Distinct(IEnumerable<SymmetryOperation> operations) => [.. operations.DistinctBy(operation => Key(operation.Rotation, operation.Translation))];

    /// <summary>Whether every product of two is among them. A list that has lost a line is not.</summary>
    public static bool FormAGroup(IReadOnlyList<SymmetryOperation> operations)
    {
        var known = operations.Select(operation => Key(operation.Rotation, operation.Translation)).ToHashSet();
        return operations.All(first => operations.All(second => known.Contains(Key(first.Rotation * second.Rotation, second.Apply(first.Translation)))));
    }

    private static (Mat3, int) Key(Mat3 rotation, Vec3 translation) => (rotation + default(Mat3), (Denominator * Int3.One).IndexOf((Denominator * translation).Round()));

    [GeneratedRegex(@"^[-+]?([0-9]*\.?[0-9]+(/[0-9]+)?(\*?[xyz])?|[xyz])([-+]([0-9]*\.?[0-9]+(/[0-9]+)?(\*?[xyz])?|[xyz]))*$", RegexOptions.NonBacktracking)]
    private static partial Regex Sum();

    [GeneratedRegex(@"([-+]?)(?=[0-9.xyz])([0-9]*\.?[0-9]+)?(?:/([0-9]+))?\*?([xyz]?)")]
    private static partial Regex Term();
}
