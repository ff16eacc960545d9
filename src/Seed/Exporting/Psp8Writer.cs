using System.Text;
using Dft.Numerics.Energies;
using Dft.Numerics.Generation;
using Dft.Numerics.Potentials;
using MathNet.Numerics.Interpolation;

namespace Dft.Seed.Exporting;

/// <summary>Writes a potential in ABINIT's format 8, which <c>Psp8Tables</c> describes.</summary>
internal static class Psp8Writer
{
    private const int Rows = Projector.MostValues;

    /// <summary>An angular momentum beyond the projectors', which marks the local potential.</summary>
    private const int LocalChannel = 4;

    /// <summary>ABINIT sums the model core in real space, out to where it falls below this.</summary>
    private const double NegligibleCore = 1e-12;

    /// <summary>The values of ABINIT's pspxc.</summary>
    private const int PerdewWangLda = 7;
    private const int Pbe = 11;

    /// <param name="potential">The potential.</param>
    /// <param name="origin">Says what made it. It goes after the tables, where no code reads.</param>
    public static string Text(GeneratedPotential potential, string origin)
    {
        var text = new StringBuilder(Header(potential));
        foreach (var channel in potential.Projectors.GroupBy(projector => projector.AngularMomentum))
        {
            text.Append(Line($"{channel.Key}", channel.Select(projector => projector.Energy)));
            text.Append(Table([.. channel.Select(projector => projector.Values.ToArray())]));
        }

        text.Append(Line($"{LocalChannel}", []));
        text.Append(
            Table([
                [.. potential.Local],
            ])
        );
        if (!potential.Core.IsEmpty)
            text.Append(Table(CoreColumns(potential.Core)));

        return $"{text}{origin}\n";
    }

    private static string Header(GeneratedPotential potential)
    {
        var recipe = potential.Recipe;
        int functional = potential.Functional == Functional.Pbe ? Pbe : PerdewWangLda;
        int coreRows = Array.FindLastIndex([.. potential.Core.Take(Rows)], value => value > NegligibleCore);
        var counts = Enumerable
            .Range(0, LocalChannel + 1)
            .Select(l => potential.Projectors.Count(projector => projector.AngularMomentum == l));
        return $"""
            {recipe.Symbol} {recipe.Configuration}, from qcdft
            {recipe.AtomicNumber} {recipe.ValenceElectrons} 0   zatom, zion, pspd
            8 {functional} {recipe.Channels.Length
                - 1} {LocalChannel} {Rows} 0   pspcod, pspxc, lmax, lloc, mmax, r2well
            {Math.Max(0, coreRows) * Projector.Step:F2} {(
                potential.Core.IsEmpty ? 0 : 1
            )} 0   rchrg, fchrg, qchrg
            {string.Join(' ', counts)}   nproj
            0   extension_switch

            """.ReplaceLineEndings(
            "\n"
        );
    }

    /// <summary>4πρ and its first four derivatives.</summary>
    private static double[][] CoreColumns(ImmutableArray<double> core)
    {
        // The table is mirrored through the origin, where each derivative is then even or odd.
        int[] indices = [.. Enumerable.Range(1 - Rows, 2 * Rows - 1)];
        double[] radii = Array.ConvertAll(indices, i => i * Projector.Step);
        List<double[]> columns = [Array.ConvertAll(indices, i => 4 * Math.PI * core[Math.Abs(i)])];
        for (int derivative = 1; derivative <= 4; derivative++)
        {
            var spline = CubicSpline.InterpolateNaturalSorted(radii, columns[^1]);
            columns.Add(Array.ConvertAll(radii, spline.Differentiate));
        }

        return [.. columns.Select(column => column[^Rows..])];
    }

    /// <summary>A column that is short is filled up with zeros.</summary>
    private static string Table(double[][] columns)
    {
        string Row(int i) =>
            Line(
                $"{i + 1, 4} {i * Projector.Step, 5:F2}",
                columns.Select(column => column.ElementAtOrDefault(i))
            );

        return string.Concat(Enumerable.Range(0, Rows).Select(Row));
    }

    private static string Line(string start, IEnumerable<double> values) =>
        $"{start}{string.Concat(values.Select(value => $"{value, 21:0.000000000000E+00}"))}\n";
}
