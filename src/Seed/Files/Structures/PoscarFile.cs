using Dft.Numerics.Algebra;

namespace Dft.Seed.Files.Structures;

/// <summary>
/// VASP's POSCAR and CONTCAR, as the page "POSCAR" of the VASP wiki specifies them. Lengths are in Å.
/// <code>
/// a title
/// the scale               one factor, three factors, or minus the cell's volume
/// three cell vectors      one to a line
/// the elements            absent from old files
/// the count of each
/// Selective dynamics      optional
/// Direct or Cartesian
/// the positions           one to a line
/// the velocities          optional, after a blank line
/// </code>
/// </summary>
internal sealed class PoscarFile(TextFile file)
{
    private const int MostWords = 1000;

    private const string DamagedOrOtherFormat = $"the file is damaged, or is not {StructureFile.Formats}";

    private readonly NumberLines lines = new(file, StructureFile.Formats);
    private readonly List<string> warnings = [];

    /// <summary>The words of the current line, without its comment.</summary>
    private string[] words = [];

    /// <param name="file">The text.</param>
    /// <param name="species">The job's elements, for a file that names none.</param>
    public static Structure Read(TextFile file, string[]? species) =>
        new PoscarFile(file).ReadStructure(species);

    private Structure ReadStructure(string[]? species)
    {
        string[] title = ReadWords("the title");
        double[] scale = ReadScale();
        var vectors = new Mat3(
            ReadVector("the first vector"),
            ReadVector("the second vector"),
            ReadVector("the third vector")
        );
        var scaling = Mat3.Diagonal(ScaleFactors(scale, vectors));

        // Vectors without a volume cannot be scaled to one. They go on as they are, to be refused.
        var scaledVectors = Math.Abs(vectors.Determinant) > 0 ? vectors * scaling : vectors;
        var cell = StructureFile.CellInBohr(scaledVectors, lines.Refusal);

        string[]? namedElements = ReadElements();
        int[] counts = ReadCounts(namedElements);
        var mode = ReadCoordinateMode();
        var positions = ReadPositions(counts.Sum(), mode);
        CheckVelocities(positions.Length);

        string[] elements = ChooseElements(namedElements, species, title, counts.Length);
        var symbols = elements.SelectMany((element, group) => Enumerable.Repeat(element, counts[group]));
        var toFractional = mode.IsCartesian ? scaling * cell.Inverse / Units.AngstromPerBohr : Mat3.Identity;
        var atoms = symbols.Select((symbol, i) => new StructureAtom(symbol, positions[i] * toFractional));
        return new Structure(cell, [.. atoms], [.. warnings]);
    }

    /// <summary>The one or three numbers of the scale's line.</summary>
    private double[] ReadScale()
    {
        // If the title is blank, the line that was read for it is the scale already, and a vector follows.
        bool hasBlankTitle =
            lines.FollowsBlank && LeadingNumbers(words).Length > 0 && LeadingNumbers(SecondLine()).Length > 1;
        if (!hasBlankTitle)
        {
            ReadWords("the scale");
        }

        double[] scale = LeadingNumbers(words);
        bool isValid = scale is [not 0] or [> 0, > 0, > 0];
        bool hasStrayNumber = words.Skip(scale.Length).Any(FortranNumber.IsNumber);
        if (!isValid || hasStrayNumber)
        {
            throw lines.Refusal(
                $"expected one scale, a negative volume, or three scales; {DamagedOrOtherFormat}"
            );
        }

        return scale;
    }

    /// <summary>The words of the file's second line that is not blank. The reader does not move.</summary>
    private string[] SecondLine()
    {
        var lookAhead = new NumberLines(file, StructureFile.Formats);
        lookAhead.ReadWords("the title");
        lookAhead.ReadWords("the scale");
        return WordsBeforeComment(lookAhead.Text);
    }

    /// <summary>The factors for x, y and z. A negative scale is minus the volume of the cell.</summary>
    private static Vec3 ScaleFactors(double[] scale, Mat3 vectors)
    {
        if (scale is [var x, var y, var z])
        {
            return new Vec3(x, y, z);
        }

        double factor = scale[0] > 0 ? scale[0] : Math.Cbrt(-scale[0] / Math.Abs(vectors.Determinant));
        return new Vec3(factor, factor, factor);
    }

    /// <summary>The line of elements, or null if the line that was read holds the counts instead.</summary>
    private string[]? ReadElements()
    {
        ReadWords("the elements or their counts");
        return LeadingNumbers(words).Length > 0 ? null : Array.ConvertAll(words, Element);
    }

    private string Element(string name) =>
        StructureFile.Element(name) ?? throw lines.Refusal(StructureFile.NoElementIn(name));

    private int[] ReadCounts(string[]? elements)
    {
        if (elements is not null)
        {
            ReadWords("the counts");
        }

        double[] counts = LeadingNumbers(words);
        double total = counts.Sum();
        bool areWhole = counts.All(count => count >= 0 && count % 1 == 0);
        bool matchElements = elements is null || elements.Length == counts.Length;
        if (total == 0 || !areWhole || !matchElements)
        {
            throw lines.Refusal("expected a whole number of atoms for each element");
        }

        StructureFile.CheckAtomCount(total, lines.Refusal);
        return Array.ConvertAll(counts, count => (int)count);
    }

    /// <summary>
    /// Only first letters count: S for selective dynamics, C or K for Cartesian, and D or F for fractional.
    /// </summary>
    private CoordinateMode ReadCoordinateMode()
    {
        char letter = ReadModeLetter();
        bool isSelective = letter == 's';
        if (isSelective)
        {
            letter = ReadModeLetter();
        }

        bool isCartesian = letter is 'c' or 'k';
        bool isFractional = letter is 'd' or 'f';
        bool isBlank = lines.FollowsBlank && LeadingNumbers(words).Length >= 3;
        if (!isCartesian && !isFractional && !isBlank)
        {
            throw lines.Refusal("expected Direct or Cartesian");
        }

        return new CoordinateMode(isCartesian, isSelective, isBlank);
    }

    private char ReadModeLetter()
    {
        ReadWords("Direct or Cartesian");
        return words.Length == 0 ? ' ' : char.ToLowerInvariant(words[0][0]);
    }

    private Vec3[] ReadPositions(int count, CoordinateMode mode)
    {
        var positions = new Vec3[count];
        bool fixesAnAtom = false;
        for (int i = 0; i < count; i++)
        {
            string what = $"position {i + 1} of {count}";
            bool isReadAlready = i == 0 && mode.IsBlank;
            positions[i] = isReadAlready ? CurrentVector(what) : ReadVector(what);

            // With selective dynamics, three flags after the position say along which vectors it may move.
            fixesAnAtom |= mode.IsSelective && words.Skip(3).Take(3).Any(IsFalseFlag);
        }

        if (fixesAnAtom)
        {
            warnings.Add("holds some atoms by selective dynamics, which is not followed");
        }

        return positions;
    }

    private static bool IsFalseFlag(string flag) => flag.TrimStart('.') is ['F' or 'f', ..];

    /// <summary>
    /// Velocities may follow the positions, one for each atom. Any other number of rows means that the counts
    /// are wrong.
    /// </summary>
    private void CheckVelocities(int atomCount)
    {
        int rows = 0;
        while (!lines.AtEnd)
        {
            ReadWords("the velocities");
            if (LeadingNumbers(words).Length < 3)
            {
                break;
            }

            if (rows == 0 && !lines.FollowsBlank)
            {
                throw lines.Refusal($"there are more positions than the {atomCount} that the counts say");
            }

            rows++;
        }

        if (rows != 0 && rows != atomCount)
        {
            throw lines.Refusal(
                $"{rows} rows follow the {atomCount} positions that the counts say; "
                    + "a line is missing or repeated"
            );
        }
    }

    /// <summary>The element of each group of atoms: from the file, else the job, else the title.</summary>
    private string[] ChooseElements(
        string[]? namedElements,
        string[]? species,
        string[] title,
        int groupCount
    )
    {
        if (namedElements is not null)
        {
            if (species is not null)
            {
                throw file.Refusal("names its own elements; remove species from the job");
            }

            return namedElements;
        }

        string[] names = species ?? title;
        string[] elements = [.. names.Select(StructureFile.Element).OfType<string>()];
        if (names.Length != groupCount || elements.Length != groupCount)
        {
            string example = string.Join(", ", Enumerable.Repeat("\"Mg\"", groupCount));
            throw file.Refusal(
                $"has no line of elements; give one for each of its {groupCount} counts beside file, "
                    + $"as in species = [{example}]"
            );
        }

        if (species is null)
        {
            warnings.Add($"has no line of elements, so {string.Join(' ', elements)} is taken from its title");
        }

        return elements;
    }

    private string[] ReadWords(string what)
    {
        lines.ReadWords(what);
        words = WordsBeforeComment(lines.Text);
        return words;
    }

    private Vec3 ReadVector(string what)
    {
        ReadWords(what);
        return CurrentVector(what);
    }

    private Vec3 CurrentVector(string what)
    {
        if (LeadingNumbers(words) is [var x, var y, var z, ..])
        {
            return new Vec3(x, y, z);
        }

        throw lines.Refusal($"expected {what} as three numbers; {DamagedOrOtherFormat}");
    }

    private static string[] WordsBeforeComment(string line)
    {
        string beforeComment = line.Split(['!', '#'], 2)[0];
        return beforeComment.Split([' ', '\t'], MostWords, StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>The values of the words that come before the first one that is not a number.</summary>
    private static double[] LeadingNumbers(string[] words)
    {
        List<double> numbers = [];
        foreach (string word in words)
        {
            if (FortranNumber.Parse(word) is not { } number)
            {
                break;
            }

            numbers.Add(number);
        }

        return [.. numbers];
    }

    /// <summary>What the lines before the positions say about them.</summary>
    /// <param name="IsCartesian">Whether the positions are Cartesian, and not fractional.</param>
    /// <param name="IsSelective">Whether each has the flags of selective dynamics.</param>
    /// <param name="IsBlank">
    /// Whether the line for Direct or Cartesian is blank, which VASP reads as Direct. Blank lines are
    /// skipped, so the current line is then the first position.
    /// </param>
    private readonly record struct CoordinateMode(bool IsCartesian, bool IsSelective, bool IsBlank);
}
