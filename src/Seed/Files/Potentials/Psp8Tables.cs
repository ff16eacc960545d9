using Dft.Numerics.Potentials;

namespace Dft.Seed.Files.Potentials;

/// <summary>
/// The body of ABINIT's format 8, in atomic units on an even mesh from r = 0. Each l has its projectors' energies and a table of
/// r·β. The local potential stands in place of its l, or after them all. The model core comes last, times 4π.
/// </summary>
internal static class Psp8Tables
{
    public static Ion Read(NumberLines lines, string symbol, double valence, int largestL, double localL, int rows)
    {
        bool hasCore = lines.Take(2, "rchrg and fchrg")[1] > 0;
        int[] counts = Array.ConvertAll(lines.Take(largestL + 1, "the numbers of projectors"), count => lines.Count(count, "nproj", 0, 6));
        if (counts.Skip(Spherical.LargestAngularMomentum + 1).Any(count => count > 0)) throw lines.Refusal("projectors beyond l = 3 are not supported");
        if (lines.Count(lines.Take(1, "the extension switch")[0], "extension_switch", 0, 3) > 1) throw PotentialFile.Unsupported(lines.File, "a potential with spin-orbit terms");

        (FormFactor? local, List<Projector> projectors) = (null, []);
        for (int l = 0; l <= largestL; l++)
        {
            if (counts[l] > 0)
            {
                double[] head = lines.Take(1 + counts[l], $"l = {l} and its projectors' energies");
                if (head[0] != l || head.Any(energy => Math.Abs(energy) > 1e6)) throw lines.Refusal($"expected l = {l} and its projectors' energies; the file is damaged");
                var tables = Tables(lines, rows, counts[l], $"a projector with l = {l}");
                projectors.AddRange(Projector.Separate(l, Array.ConvertAll(tables, table => table.Confined()), (i, j) => i == j ? head[i + 1] : 0));
            }
            else if (l == localL)
            {
                local = Local(lines, rows, valence);
            }
        }

        local ??= Local(lines, rows, valence);
        var core = hasCore ? Tables(lines, rows, 1, "the model core")[0] : null;
        return new(symbol, local) { Projectors = [.. projectors], Core = core is null ? null : (core with { Values = Array.ConvertAll(core.Values, value => value / (4 * Math.PI)) }).AsDensity() };
    }

    private static FormFactor Local(NumberLines lines, int rows, double valence)
    {
        lines.Take(1, "the local channel's number");
        return Tables(lines, rows, 1, "the local potential")[0].AsPotential(valence);
    }

    private static RadialTable[] Tables(NumberLines lines, int rows, int columns, string what)
    {
        var table = new double[rows][];
        for (int i = 0; i < rows; i++)
        {
            var row = table[i] = lines.Take(2 + columns, $"row {i + 1} of {rows} of {what}");
            if (row[0] != i + 1) throw lines.Refusal($"row {i + 1} is numbered {row[0]}; a line is missing or repeated");
            if (i == 0 ? row[1] != 0 : !(row[1] > table[i - 1][1]) || Math.Abs(row[1] - i * table[1][1]) > 1e-4 * row[1]) throw lines.Refusal("the radii must rise evenly from zero");
        }

        double[] radii = [.. table.Select((_, i) => i * table[^1][1] / (rows - 1))];
        return [.. Enumerable.Range(2, columns).Select(column => new RadialTable(radii, Array.ConvertAll(table, row => row[column]), cause => lines.Refusal($"{what}: {cause}")))];
    }
}
