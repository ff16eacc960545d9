namespace Dft.Numerics.Algebra;

/// <summary>A sparse, symmetric, positive definite matrix of 3 × 3 blocks. A row with no blocks stands for an unknown held at zero.</summary>
internal sealed class BlockMatrix(int size)
{
    private readonly List<(int Column, Mat3 Block)>?[] rows = new List<(int, Mat3)>?[size];

    /// <summary>Row <paramref name="row"/> of the product gains <c>x[column] * block</c>.</summary>
    public void Add(int row, int column, Mat3 block)
    {
        var entries = rows[row] ??= [(row, default)];
        int at = 0;
        while (at < entries.Count && entries[at].Column != column) at++;
        if (at == entries.Count) entries.Add((column, block));
        else entries[at] = (column, entries[at].Block + block);
    }

    /// <summary>
    /// Conjugate gradients, scaled by the diagonal blocks, until the residual has fallen by a factor. On a mesh graded in
    /// proportion to the distance from its centre, the number of iterations then hardly depends on the mesh's size.
    /// </summary>
    public Vec3[] Solve(Vec3[] load, double reduction)
    {
        var inverse = Array.ConvertAll(rows, row => row is null ? default : row[0].Block.Inverse);
        Vec3[] solution = new Vec3[size], residual = [.. load], direction = new Vec3[size], image = new Vec3[size];
        double last = 1, goal = 0;
        for (int iteration = 0; iteration <= 3 * size; iteration++)
        {
            double measure = 0, curvature = 0;
            for (int i = 0; i < size; i++) measure += residual[i].Dot(residual[i] * inverse[i]);
            if (iteration == 0) goal = measure * reduction * reduction;
            if (measure <= goal) break;
            for (int i = 0; i < size; i++) direction[i] = residual[i] * inverse[i] + measure / last * direction[i];
            Threads.ForRanges(size, 2048, (first, end) => Multiply(direction, image, first, end));
            for (int i = 0; i < size; i++) curvature += direction[i].Dot(image[i]);
            for (int i = 0; i < size; i++) (solution[i], residual[i]) = (solution[i] + measure / curvature * direction[i], residual[i] - measure / curvature * image[i]);
            last = measure;
        }

        return solution;
    }

    private void Multiply(Vec3[] x, Vec3[] product, int first, int end)
    {
        for (int i = first; i < end; i++)
        {
            Vec3 sum = default;
            foreach (ref var entry in System.Runtime.InteropServices.CollectionsMarshal.AsSpan(rows[i])) sum += x[entry.Column] * entry.Block;
            product[i] = sum;
        }
    }
}
