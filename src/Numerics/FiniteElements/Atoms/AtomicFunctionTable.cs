using System.Runtime.CompilerServices;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>
/// A table of the functions f of one periodic image of one atom, at those quadrature points of one patch that
/// they reach. The table has a row for each such point, and a column for each function.
/// </summary>
/// <param name="Atom">The atom's number.</param>
/// <param name="Centre">The Cartesian position of its image.</param>
/// <param name="First">The number of its first function, among those of all the atoms.</param>
/// <param name="Count">How many functions it has.</param>
/// <param name="Points">The point of each row, by its number in the patch.</param>
/// <param name="Parts">
/// Four tables, each stored row after row: the values, and then the slopes along each of the mesh's axes.
/// </param>
internal sealed record AtomicFunctionTable(
    int Atom,
    Vec3 Centre,
    int First,
    int Count,
    int[] Points,
    double[][] Parts
)
{
    /// <summary>The number of tables: the values and three slopes.</summary>
    public const int PartCount = 4;

    /// <summary>So many rows go at a time, which fills the pipelines of fused multiply-adds.</summary>
    private const int RowsPerGroup = 4;

    /// <summary>Evaluates Σ c f, over the functions, at each row's point.</summary>
    /// <param name="part">Which table: 0 for the values, or 1 + an axis for the slopes along it.</param>
    /// <param name="coefficients">The c of all the atoms' functions.</param>
    /// <param name="sums">Receives the sum for each row.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Combine(int part, Complex4[] coefficients, Complex4[] sums)
    {
        int columns = Count;
        int rows = Points.Length;
        int row = 0;
        fixed (Complex4* ownCoefficients = coefficients.AsSpan(First, columns))
        fixed (Complex4* target = sums.AsSpan(0, rows))
        fixed (double* table = Parts[part].AsSpan(0, rows * columns))
        {
            for (; row + RowsPerGroup <= rows; row += RowsPerGroup)
            {
                Complex4 sum0 = default;
                Complex4 sum1 = default;
                Complex4 sum2 = default;
                Complex4 sum3 = default;
                double* entry = table + row * columns;
                for (Complex4* next = ownCoefficients; next < ownCoefficients + columns; next++)
                {
                    Complex4 coefficient = *next;
                    sum0 = sum0.Plus(entry[0], coefficient);
                    sum1 = sum1.Plus(entry[columns], coefficient);
                    sum2 = sum2.Plus(entry[2 * columns], coefficient);
                    sum3 = sum3.Plus(entry[3 * columns], coefficient);
                    entry++;
                }

                target[row] = sum0;
                target[row + 1] = sum1;
                target[row + 2] = sum2;
                target[row + 3] = sum3;
            }

            // The rows that do not fill a group go one by one.
            for (; row < rows; row++)
            {
                Complex4 sum = default;
                for (int column = 0; column < columns; column++)
                    sum = sum.Plus(table[row * columns + column], ownCoefficients[column]);

                target[row] = sum;
            }
        }
    }

    /// <summary>
    /// The transpose of <see cref="Combine"/>: adds Σ f · value, over the rows, to each f's load.
    /// </summary>
    /// <param name="part">Which table: 0 for the values, or 1 + an axis for the slopes along it.</param>
    /// <param name="values">A value for each row.</param>
    /// <param name="loads">The integrals against all the atoms' functions.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void AddToLoads(int part, Complex4[] values, Complex4[] loads)
    {
        int columns = Count;
        int rows = Points.Length;
        int row = 0;
        fixed (Complex4* ownLoads = loads.AsSpan(First, columns))
        fixed (Complex4* source = values.AsSpan(0, rows))
        fixed (double* table = Parts[part].AsSpan(0, rows * columns))
        {
            for (; row + RowsPerGroup <= rows; row += RowsPerGroup)
            {
                Complex4 value0 = source[row];
                Complex4 value1 = source[row + 1];
                Complex4 value2 = source[row + 2];
                Complex4 value3 = source[row + 3];
                double* entry = table + row * columns;
                for (Complex4* load = ownLoads; load < ownLoads + columns; load++)
                {
                    Complex4 sum = load->Plus(entry[0], value0);
                    sum = sum.Plus(entry[columns], value1);
                    sum = sum.Plus(entry[2 * columns], value2);
                    *load = sum.Plus(entry[3 * columns], value3);
                    entry++;
                }
            }

            // The rows that do not fill a group go one by one.
            for (; row < rows; row++)
            {
                for (int column = 0; column < columns; column++)
                    ownLoads[column] = ownLoads[column].Plus(table[row * columns + column], source[row]);
            }
        }
    }

    /// <summary>The <see cref="Parts"/> of a table of some size, filled with zeros.</summary>
    public static double[][] NewParts(int rows, int columns)
    {
        var parts = new double[PartCount][];
        for (int part = 0; part < PartCount; part++)
            parts[part] = new double[rows * columns];

        return parts;
    }
}
