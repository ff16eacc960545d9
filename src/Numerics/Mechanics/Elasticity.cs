using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Mechanics;

/// <summary>
/// The linear response of the far-field crystal to strain: the slopes of its Kohn-Sham stress, which are the
/// elastic constants C, and of its shuffle, which is the displacement of the atoms inside the unit cell. Both
/// come from unit-cell solves at small strains of either sign (the Cauchy-Born rule; the paper, appendix A).
/// </summary>
internal sealed class Elasticity
{
    /// <summary>The slope of the stress by each Mandel component of the strain.</summary>
    private readonly Mat3[] stressSlopes;

    /// <summary>The slope of each atom's shuffle by each Mandel component: [component][atom].</summary>
    private readonly Vec3[][] shuffleSlopes;

    /// <param name="farField">The unstrained state and its symmetry.</param>
    /// <param name="probes">The states at its <see cref="FarField.Probes"/>.</param>
    public Elasticity(FarField farField, IEnumerable<ElementState> probes)
    {
        FarField = farField;
        ElementState[] states = [.. probes.SelectMany(farField.Images)];

        // Each matrix has one row for each state. With the strains E, the least-squares slopes of any
        // response R are (EᵀE)⁻¹ Eᵀ R. The strains come in opposite pairs, so these are central differences.
        var strains = DenseAlgebra.Rows(states.Select(state => state.Strain));
        var leastSquares = strains.TransposeThisAndMultiply(strains).Solve(strains.Transpose());

        var stresses = DenseAlgebra.Rows(states.Select(state => state.Stress - farField.State.Stress));
        var fitted = leastSquares * stresses;
        var stiffness = (fitted + fitted.Transpose()) / 2;
        stressSlopes = [.. stiffness.EnumerateRows().Select(row => Mat3.FromMandel(row.ToArray()))];

        var shuffleRows = states.Select(state => Vec3.Flatten(state.Shuffle));
        var shuffles = Matrix<double>.Build.DenseOfRowArrays(shuffleRows);
        shuffleSlopes = [.. (leastSquares * shuffles).EnumerateRows().Select(Vec3.Unflatten)];

        Curvature = states.Max(CurvatureShownBy);
        IsStable = stiffness.Evd(Symmetricity.Symmetric).EigenValues.All(value => value.Real > 0);
    }

    public FarField FarField { get; }

    /// <summary>The largest second-order stress that a probe showed, over the square of its strain.</summary>
    public double Curvature { get; }

    /// <summary>Whether C is positive definite, so that every small strain costs energy.</summary>
    public bool IsStable { get; }

    public double BulkModulus => CauchyChange(Mat3.Identity).Trace / 9;

    /// <summary>C : E, the change of the second Piola-Kirchhoff stress in a small strain E.</summary>
    public Mat3 StressChange(Mat3 strain)
    {
        Mat3[] slopes = stressSlopes;
        Mat3 fromStretches = strain.A.X * slopes[0] + strain.B.Y * slopes[1] + strain.C.Z * slopes[2];

        // Mandel's shear components are the engineering shears over √2.
        double shearYz = strain.B.Z + strain.C.Y;
        double shearXz = strain.A.Z + strain.C.X;
        double shearXy = strain.A.Y + strain.B.X;
        Mat3 fromShears = shearYz * slopes[3] + shearXz * slopes[4] + shearXy * slopes[5];
        return fromStretches + Math.Sqrt(0.5) * fromShears;
    }

    /// <summary>
    /// The change of the first Piola-Kirchhoff stress for a small gradient ∂ᵢuⱼ. It is C : ∇u + σ₀ ∇u, where
    /// σ₀ is the far field's stress.
    /// </summary>
    public Mat3 PiolaChange(Mat3 gradient) => StressChange(gradient) + FarField.State.Stress * gradient;

    /// <summary>The change of one basis atom's shuffle in a small strain.</summary>
    public Vec3 ShuffleChange(Mat3 strain, int atom)
    {
        double[] components = strain.ToMandel();
        Vec3 change = default;
        for (int i = 0; i < components.Length; i++)
        {
            change += components[i] * shuffleSlopes[i][atom];
        }

        return change;
    }

    /// <summary>
    /// The slope of Cauchy's stress i by the engineering strain j, in Voigt's order from zero. It is
    /// symmetric in i and j if the far field has no stress.
    /// </summary>
    public double Constant(int i, int j) => CauchyChange(EngineeringStrain.Of(j, 1)).ToComponents()[i];

    /// <summary>
    /// The change of volume that an elastic dipole P makes in a body with a free surface: the trace of
    /// C⁻¹ : P.
    /// </summary>
    public double RelaxationVolume(Mat3 dipole)
    {
        const int Size = EngineeringStrain.Components;
        var constants = Matrix<double>.Build.Dense(Size, Size, Constant);
        var strainTimesVolume = constants.Solve(Vector<double>.Build.Dense(dipole.ToComponents()));
        return strainTimesVolume.Take(3).Sum();
    }

    /// <summary>The change of Cauchy's stress in a small strain E: C : E + E σ₀ + σ₀ E − σ₀ tr E.</summary>
    private Mat3 CauchyChange(Mat3 strain)
    {
        Mat3 farStress = FarField.State.Stress;
        return StressChange(strain) + 2 * (strain * farStress).Symmetric - strain.Trace * farStress;
    }

    private double CurvatureShownBy(ElementState state)
    {
        Mat3 beyondLinear = state.Stress - FarField.State.Stress - StressChange(state.Strain);
        return beyondLinear.Norm / Math.Pow(state.Strain.Norm, 2);
    }
}
