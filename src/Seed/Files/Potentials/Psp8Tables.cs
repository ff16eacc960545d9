using Dft.Numerics.Potentials;

namespace Dft.Seed.Files.Potentials;

/// <summary>
/// The body of ABINIT's format 8 (psp8), in atomic units on an even mesh from r = 0. After three lines of
/// switches and counts, each angular momentum l has a line of its projectors' energies and a table of r·β(r),
/// with one column for each projector β. The local potential stands in place of its own l, or after them
/// all. The model core density comes last, multiplied by 4π.
/// </summary>
/// <param name="lines">The file, read up to the end of ABINIT's common header.</param>
/// <param name="rowCount">The number of radii in each table.</param>
internal sealed class Psp8Tables(NumberLines lines, int rowCount)
{
    private const int MostProjectorsPerChannel = 6;

    /// <summary>How far a radius may lie off the even mesh, as a fraction of that radius.</summary>
    private const double MeshTolerance = 1e-4;

    // A row of a table is its number, the radius, and then the values.
    private const int RadiusColumn = 1;
    private const int FirstValueColumn = 2;

    public Ion Read(string symbol, double valence, int largestL, double localL)
    {
        double coreFactor = lines.ReadNumbers(2, "rchrg and fchrg")[1];
        int[] projectorCounts = ReadProjectorCounts(largestL);
        RefuseSpinOrbit();

        FormFactor? local = null;
        List<Projector> projectors = [];
        for (int l = 0; l <= largestL; l++)
        {
            if (projectorCounts[l] > 0)
            {
                projectors.AddRange(ReadProjectors(l, projectorCounts[l]));
            }
            else if (l == localL)
            {
                local = ReadLocalPotential(valence);
            }
        }

        local ??= ReadLocalPotential(valence);
        var core = coreFactor > 0 ? ReadCoreDensity() : null;
        return new Ion(symbol, local) { Projectors = [.. projectors], Core = core };
    }

    /// <summary>The number of projectors for each l.</summary>
    private int[] ReadProjectorCounts(int largestL)
    {
        double[] numbers = lines.ReadNumbers(largestL + 1, "the numbers of projectors");
        int[] counts = Array.ConvertAll(numbers, number =>
            lines.WholeNumber(number, "nproj", 0, MostProjectorsPerChannel)
        );
        if (counts.Skip(Spherical.LargestAngularMomentum + 1).Any(count => count > 0))
        {
            throw lines.Refusal("projectors beyond l = 3 are not supported");
        }

        return counts;
    }

    /// <summary>The extension switch is 2 or 3 in a file with spin-orbit projectors.</summary>
    private void RefuseSpinOrbit()
    {
        double number = lines.ReadNumbers(1, "the extension switch")[0];
        int extensionSwitch = lines.WholeNumber(number, "extension_switch", 0, 3);
        if (extensionSwitch > 1)
        {
            throw PotentialFile.Unsupported(lines.File, "a potential with spin-orbit terms");
        }
    }

    private IEnumerable<Projector> ReadProjectors(int l, int count)
    {
        string what = $"l = {l} and its projectors' energies";
        double[] heading = lines.ReadNumbers(1 + count, what);
        double[] energies = heading[1..];
        if (heading[0] != l || energies.Any(energy => Math.Abs(energy) > RadialTable.LargestValue))
        {
            throw lines.Refusal($"expected {what}; the file is damaged");
        }

        var tables = ReadTables(count, $"a projector with l = {l}");
        double[][] functions = Array.ConvertAll(tables, table => table.AsShortRangeFunction());
        return Projector.Separate(l, functions, (i, j) => i == j ? energies[i] : 0);
    }

    private FormFactor ReadLocalPotential(double valence)
    {
        lines.ReadNumbers(1, "the local channel's number");
        return ReadTables(1, "the local potential")[0].AsPotential(valence);
    }

    private FormFactor ReadCoreDensity()
    {
        var table = ReadTables(1, "the model core")[0];
        double[] density = Array.ConvertAll(table.Values, value => value / (4 * Math.PI));
        return (table with { Values = density }).AsDensity();
    }

    /// <summary>Reads one block of rows, and gives a table for each of its columns of values.</summary>
    private RadialTable[] ReadTables(int count, string what)
    {
        double[][] rows = ReadRows(FirstValueColumn + count, what);

        // The printed radii are rounded, so the mesh is made anew from the last of them.
        double lastRadius = rows[^1][RadiusColumn];
        double[] radii = [.. Enumerable.Range(0, rowCount).Select(i => i * lastRadius / (rowCount - 1))];

        var tables = new RadialTable[count];
        for (int i = 0; i < count; i++)
        {
            int column = FirstValueColumn + i;
            double[] values = Array.ConvertAll(rows, row => row[column]);
            tables[i] = new RadialTable(radii, values, cause => lines.Refusal($"{what}: {cause}"));
        }

        return tables;
    }

    private double[][] ReadRows(int columnCount, string what)
    {
        var rows = new double[rowCount][];
        for (int i = 0; i < rowCount; i++)
        {
            rows[i] = lines.ReadNumbers(columnCount, $"row {i + 1} of {rowCount} of {what}");
            double rowNumber = rows[i][0];
            if (rowNumber != i + 1)
            {
                throw lines.Refusal($"row {i + 1} is numbered {rowNumber}; a line is missing or repeated");
            }

            if (!IsOnEvenMesh(rows, i))
            {
                throw lines.Refusal("the radii must rise evenly from zero");
            }
        }

        return rows;
    }

    private static bool IsOnEvenMesh(double[][] rows, int index)
    {
        double radius = rows[index][RadiusColumn];
        if (index == 0)
        {
            return radius == 0;
        }

        double previousRadius = rows[index - 1][RadiusColumn];
        double step = rows[1][RadiusColumn];
        return radius > previousRadius && Math.Abs(radius - index * step) <= MeshTolerance * radius;
    }
}
