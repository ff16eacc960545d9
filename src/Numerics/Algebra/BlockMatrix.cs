using System.Runtime.InteropServices;

namespace Dft.Numerics.Algebra;

/// <summary>
/// A sparse, symmetric, positive definite matrix of 3 × 3 blocks, such as the stiffness of a mesh.
/// A row with no blocks stands for an unknown that is held at zero.
/// </summary>
/// <param name="size">The number of rows of blocks.</param>
internal sealed class BlockMatrix(int size)
{
    private const int RowsPerTask = 2048;

    /// <summary>The blocks of each row. The diagonal block comes first.</summary>
    private readonly List<Entry>?[] rows = new List<Entry>?[size];

    /// <summary>Adds a block, so that this row of the product gains <c>x[column] * block</c>.</summary>
    public void Add(int row, int column, Mat3 block)
    {
        var entries = rows[row];
        if (entries is null)
        {
            entries = [new Entry(row, default)];
            rows[row] = entries;
        }

        for (int i = 0; i < entries.Count; i++)
        {
            if (entries[i].Column == column)
            {
                entries[i] = new Entry(column, entries[i].Block + block);
                return;
            }
        }

        entries.Add(new Entry(column, block));
    }

    /// <summary>
    /// Solves A x = load by conjugate gradients (Hestenes and Stiefel, J. Res. Natl. Bur. Stand. 49, 409,
    /// 1952), preconditioned by the diagonal blocks. On a mesh that is graded in proportion to the distance
    /// from its centre, the number of iterations then hardly depends on the mesh's size.
    /// </summary>
    /// <param name="load">The right-hand side.</param>
    /// <param name="reduction">The iteration stops when the residual has fallen by this factor.</param>
    public Vec3[] Solve(Vec3[] load, double reduction)
    {
        Mat3[] preconditioner = Array.ConvertAll(rows, InverseOfDiagonalBlock);
        var solution = new Vec3[size];
        Vec3[] residual = [.. load];
        var direction = new Vec3[size];
        var product = new Vec3[size];
        double lastNormSquared = 1;
        double goal = 0;

        // In exact arithmetic the method ends after as many steps as there are unknowns.
        int unknowns = 3 * size;
        for (int iteration = 0; iteration <= unknowns; iteration++)
        {
            double normSquared = 0;
            for (int i = 0; i < size; i++)
                normSquared += residual[i].Dot(residual[i] * preconditioner[i]);

            if (iteration == 0)
                goal = normSquared * reduction * reduction;
            if (normSquared <= goal)
                break;

            double conjugation = normSquared / lastNormSquared;
            for (int i = 0; i < size; i++)
                direction[i] = residual[i] * preconditioner[i] + conjugation * direction[i];

            Threads.ForRanges(size, RowsPerTask, (first, end) => Multiply(direction, product, first, end));
            double curvature = 0;
            for (int i = 0; i < size; i++)
                curvature += direction[i].Dot(product[i]);

            double stepLength = normSquared / curvature;
            for (int i = 0; i < size; i++)
            {
                solution[i] += stepLength * direction[i];
                residual[i] -= stepLength * product[i];
            }

            lastNormSquared = normSquared;
        }

        return solution;
    }

    private static Mat3 InverseOfDiagonalBlock(List<Entry>? row) =>
        row is null ? default : row[0].Block.Inverse;

    /// <summary>Sets a range of the rows of the product A x.</summary>
    private void Multiply(Vec3[] x, Vec3[] product, int firstRow, int endRow)
    {
        for (int row = firstRow; row < endRow; row++)
        {
            Vec3 sum = default;
            foreach (ref var entry in CollectionsMarshal.AsSpan(rows[row]))
                sum += x[entry.Column] * entry.Block;
            product[row] = sum;
        }
    }

    private readonly record struct Entry(int Column, Mat3 Block);
}
