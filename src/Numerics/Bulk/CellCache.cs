using Dft.Numerics.Mechanics;

namespace Dft.Numerics.Bulk;

/// <summary>
/// The batches of periodic calculations that a strand has had. Specimens of several sizes, and a complex and
/// its separate defects, ask for the same ones.
/// </summary>
internal sealed class CellCache
{
    /// <summary>Larger batches are those of a mesh's elements, and never recur.</summary>
    public const int LargestBatch = 16;

    private readonly List<(ElementProblem[] Problems, ImmutableArray<ElementSolution> Solutions)> batches =
    [];

    public static bool AreSame(ElementProblem[] problems, ElementProblem[] others) =>
        problems.Length == others.Length
        && problems.Zip(others).All(pair => pair.First.IsSameAs(pair.Second));

    /// <summary>For another strand, which must not depend on when this one makes its calculations.</summary>
    public CellCache Copy()
    {
        var copy = new CellCache();
        copy.batches.AddRange(batches);
        return copy;
    }

    public ImmutableArray<ElementSolution>? Find(ElementProblem[] problems)
    {
        foreach (var (known, solutions) in batches)
        {
            if (AreSame(known, problems))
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
