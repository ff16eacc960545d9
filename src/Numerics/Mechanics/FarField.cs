using Dft.Numerics.Crystals;

namespace Dft.Numerics.Mechanics;

/// <summary>The solved crystal far from any defect, which turns an element's strain into a unit-cell problem, and its solution into a state.</summary>
internal sealed class FarField
{
    /// <summary>The strain at which the elastic constants are measured, by central differences.</summary>
    public const double ProbeStrain = 0.005;

    private readonly ElementProblem template;
    private readonly Crystal crystal;
    private readonly ImmutableArray<SymmetryOperation> group;

    public FarField(ElementProblem problem, ElementSolution solution)
    {
        var shuffled = problem.Cell.Crystal.Displaced(solution.Shuffle);
        template = problem with { Cell = problem.Cell with { Reference = problem.Cell.Reference with { Atoms = shuffled.Atoms }, StartingPotential = solution.Electrons.Potential } };
        (crystal, group) = (shuffled, template.Cell.Grid.Symmetries(shuffled));
        State = new(default, solution.Electrons.Stress, [.. new Vec3[shuffled.Atoms.Length]]);
    }

    public ElementState State { get; }

    public IEnumerable<ElementState> Images(ElementState state) => group.Select(operation => state.Image(crystal, operation));

    /// <summary>The fewest strains, each in both senses, whose images under the crystal's symmetry span all strains.</summary>
    public ImmutableArray<Mat3> Probes()
    {
        List<Mat3> probes = [], images = [];
        static int Rank(IEnumerable<Mat3> strains)
        {
            var rows = DenseAlgebra.Rows(strains.Append(default));
            return DenseAlgebra.InvertGram(rows.TransposeThisAndMultiply(rows), 1e-8).Rank;
        }

        foreach (int component in (int[])[2, 0, 1, 3, 4, 5])
        {
            var strain = Mat3.FromComponents([.. Enumerable.Range(0, 6).Select(i => i != component ? 0 : i < 3 ? ProbeStrain : ProbeStrain / 2)]);
            Mat3[] orbit = [.. Images(State with { Strain = strain }).Select(image => image.Strain)];
            if (Rank(images.Concat(orbit)) == Rank(images)) continue;
            images.AddRange(orbit);
            probes.Add(strain);
            if (orbit.All(image => (image + strain).MaxAbs > 1e-6 * ProbeStrain)) probes.Add(-1 * strain);
        }

        return [.. probes];
    }

    public ElementProblem Problem(Mat3 strain) => template with { Cell = template.Cell with { Deformation = template.Cell.Deformation * Stretch(strain) } };

    public static ElementState StateOf(Mat3 strain, ElementSolution solution)
    {
        var stretch = Stretch(strain);
        return new(strain, stretch.Determinant * solution.Electrons.Stress.Transformed(stretch.Inverse), [.. solution.Shuffle.Select(shift => shift * stretch.Inverse)]);
    }

    /// <summary>U = √(1 + 2E), by Newton's iteration.</summary>
    private static Mat3 Stretch(Mat3 strain) =>
        Enumerable.Range(0, 5).Aggregate(Mat3.Identity + strain, (root, _) => ((root + (Mat3.Identity + 2 * strain) * root.Inverse) / 2).Symmetric);
}
