using Dft.Numerics.Mechanics;

namespace Dft.Numerics.Bulk;

/// <summary>
/// The batches of periodic calculations that a job has made. The runs of a sweep, and a complex and its
/// separate defects, ask for the same ones.
/// </summary>
internal sealed class CellCache
{
    /// <summary>Larger batches are those of a mesh's elements, and never recur.</summary>
    private const int LargestBatch = 16;

    private readonly List<(ElementProblem[] Problems, ImmutableArray<ElementSolution> Solutions)> batches =
    [];

    public ImmutableArray<ElementSolution>? Find(ElementProblem[] problems)
    {
        foreach (var (known, solutions) in batches)
        {
            bool isSame =
                known.Length == problems.Length
                && known.Zip(problems).All(pair => pair.First.IsSameAs(pair.Second));
            if (isSame)
                return solutions;
        }

        return null;
    }

    public void Add(ElementProblem[] problems, ImmutableArray<ElementSolution> solutions)
    {
        if (problems.Length <= LargestBatch)
            batches.Add((problems, solutions));
    }
}
