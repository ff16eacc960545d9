using Dft.Numerics.Crystals;

namespace Dft.Numerics.LowRank;

/// <summary>
/// A group of symmetry operations, as permutations of a region's points. An operation g turns a vector u into
/// its image u∘g, whose value at x is u(gx). The vectors u∘g for every g are u's orbit.
/// </summary>
internal sealed class RegionSymmetry
{
    /// <summary>Operations are told apart by what they do to this many points.</summary>
    private const int TestPoints = 64;

    private readonly int[,] products;

    /// <param name="counts">The periodic block's grid.</param>
    /// <param name="region">The indices of the region's points in it, ascending.</param>
    /// <param name="group">The operations, in units of the block. They map the region onto itself.</param>
    public RegionSymmetry(Int3 counts, ImmutableArray<int> region, IReadOnlyList<SymmetryOperation> group)
    {
        var placeOf = new int[counts.Product];
        foreach (var (place, index) in region.Index())
            placeOf[index] = place;

        int[] PermutationOf(int g)
        {
            var inSteps = group[g].Scaled(counts);
            int Image(int index) => placeOf[counts.IndexOf(inSteps.Apply(counts.PointAt(index)).Round())];
            return [.. region.Select(Image)];
        }

        Images = [.. Threads.Map(group.Count, PermutationOf)];

        var random = new Random(0);
        int[] tested = [.. Enumerable.Range(0, TestPoints).Select(_ => random.Next(region.Length))];
        int OperationThat(Func<int, int> moves) =>
            Enumerable.Range(0, Order).First(g => tested.All(point => Images[g][point] == moves(point)));

        Identity = OperationThat(point => point);
        products = new int[Order, Order];
        for (int g = 0; g < Order; g++)
        {
            for (int h = 0; h < Order; h++)
                products[g, h] = OperationThat(point => Images[g][Images[h][point]]);
        }
    }

    /// <summary>The number of operations.</summary>
    public int Order => Images.Length;

    /// <summary>For each operation g, the place of gx for each point x.</summary>
    public ImmutableArray<int[]> Images { get; }

    public int Identity { get; }

    /// <summary>The operation gh, for which (u∘g)∘h = u∘gh.</summary>
    public int Product(int g, int h) => products[g, h];
}
