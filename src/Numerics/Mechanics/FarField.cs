using Dft.Numerics.Crystals;

namespace Dft.Numerics.Mechanics;

/// <summary>
/// The solved crystal far from any defect, from which every element's strain is measured. By the Cauchy-Born
/// rule (the paper, appendix A), an element behaves as an endless crystal at its strain. This class poses
/// that unit-cell problem, and turns its solution into an <see cref="ElementState"/>.
/// </summary>
internal sealed class FarField
{
    /// <summary>The strain at which the elastic constants are measured, by central differences.</summary>
    public const double ProbeStrain = 0.005;

    /// <summary>Two probes are the same strain if no entry differs by more than this.</summary>
    private const double SameStrain = 1e-6 * ProbeStrain;

    /// <summary>An eigenvalue of a Gram matrix counts as zero under this share of the largest.</summary>
    private const double RankThreshold = 1e-8;

    private const int SquareRootIterations = 5;

    /// <summary>
    /// The order in which Voigt's components are tried as probes: zz, then xx, yy, yz, xz, xy.
    /// </summary>
    private static readonly ImmutableArray<int> ProbeOrder = [2, 0, 1, 3, 4, 5];

    /// <summary>The far field's problem, starting from its own shuffle and potential.</summary>
    private readonly ElementProblem unstrained;
    private readonly Crystal crystal;
    private readonly ImmutableArray<SymmetryOperation> symmetries;

    public FarField(ElementProblem problem, ElementSolution solution)
    {
        crystal = problem.Cell.Crystal.Displaced(solution.Shuffle);
        var cell = problem.Cell with
        {
            Reference = problem.Cell.Reference with { Atoms = crystal.Atoms },
            StartingPotential = solution.Electrons.Potential,
        };
        unstrained = problem with { Cell = cell };
        symmetries = cell.Grid.Symmetries(crystal);

        var noShuffle = new Vec3[crystal.Atoms.Length];
        State = new ElementState(Strain: default, solution.Electrons.Stress, [.. noShuffle]);
    }

    /// <summary>The far field's own state, with no strain and no shuffle.</summary>
    public ElementState State { get; }

    /// <summary>
    /// The state that the solution of <see cref="Problem"/> describes. Cauchy's stress σ at the stretch U
    /// becomes the second Piola-Kirchhoff stress, det U · U⁻¹ σ U⁻¹.
    /// </summary>
    public static ElementState StateOf(Mat3 strain, ElementSolution solution)
    {
        Mat3 stretch = Stretch(strain);
        Mat3 toFarField = stretch.Inverse;
        Mat3 stress = stretch.Determinant * solution.Electrons.Stress.Transformed(toFarField);
        ImmutableArray<Vec3> shuffle = [.. solution.Shuffle.Select(shift => shift * toFarField)];
        return new ElementState(strain, stress, shuffle);
    }

    /// <summary>
    /// The unit-cell problem at a Green's strain. It has the stretch alone, and no rotation.
    /// </summary>
    public ElementProblem Problem(Mat3 strain)
    {
        Mat3 deformation = unstrained.Cell.Deformation * Stretch(strain);
        var cell = unstrained.Cell with { Deformation = deformation };
        return unstrained with { Cell = cell };
    }

    /// <summary>What each symmetry of the crystal and its grid makes of a state.</summary>
    public IEnumerable<ElementState> Images(ElementState state)
    {
        return symmetries.Select(operation => state.Image(crystal, operation));
    }

    /// <summary>What each of those symmetries makes of a strain.</summary>
    public IEnumerable<Mat3> StrainImages(Mat3 strain)
    {
        return Images(State with { Strain = strain }).Select(image => image.Strain);
    }

    /// <summary>
    /// The strains to solve at for the elastic constants: the fewest whose images under symmetry span all
    /// strains. Each comes with its opposite, unless that is one of its images.
    /// </summary>
    public ImmutableArray<Mat3> Probes()
    {
        List<Mat3> probes = [];
        List<Mat3> known = [];
        foreach (int component in ProbeOrder)
        {
            Mat3 strain = EngineeringStrain.Of(component, ProbeStrain);
            Mat3[] images = [.. StrainImages(strain)];
            if (Rank(known.Concat(images)) == Rank(known))
            {
                continue;
            }

            known.AddRange(images);
            probes.Add(strain);
            bool needsOpposite = images.All(image => (image + strain).MaxAbs > SameStrain);
            if (needsOpposite)
            {
                probes.Add(-1 * strain);
            }
        }

        return [.. probes];
    }

    /// <summary>The number of independent strains among some.</summary>
    private static int Rank(IEnumerable<Mat3> strains)
    {
        // The zero strain gives the matrix a row even when there are no others.
        var rows = DenseAlgebra.Rows(strains.Append(default));
        return DenseAlgebra.InvertGram(rows.TransposeThisAndMultiply(rows), RankThreshold).Rank;
    }

    /// <summary>The stretch U = √(1 + 2E) of a Green's strain E, by Newton's iteration from 1 + E.</summary>
    private static Mat3 Stretch(Mat3 strain)
    {
        Mat3 square = Mat3.Identity + 2 * strain;
        Mat3 root = Mat3.Identity + strain;
        for (int iteration = 0; iteration < SquareRootIterations; iteration++)
        {
            root = ((root + square * root.Inverse) / 2).Symmetric;
        }

        return root;
    }
}
