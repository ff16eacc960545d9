using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Mechanics;

/// <summary>The derivatives by strain of the far field's Kohn-Sham stress and shuffle, from unit-cell solves on either side of it.</summary>
internal sealed class Elasticity
{
    private readonly Mat3[] stressSlopes;
    private readonly Vec3[][] shuffleSlopes;

    /// <param name="farField">The unstrained state and its symmetry.</param>
    /// <param name="probes">The states at its <see cref="FarField.Probes"/>.</param>
    public Elasticity(FarField farField, IEnumerable<ElementState> probes)
    {
        FarField = farField;
        ElementState[] states = [.. probes.SelectMany(farField.Images)];
        var strains = DenseAlgebra.Rows(states.Select(state => state.Strain));
        // Least squares over strains that come in opposite pairs is central differencing.
        var fit = strains.TransposeThisAndMultiply(strains).Solve(strains.Transpose());
        var stiffness = fit * DenseAlgebra.Rows(states.Select(state => state.Stress - farField.State.Stress));
        stiffness = (stiffness + stiffness.Transpose()) / 2;
        stressSlopes = [.. stiffness.EnumerateRows().Select(row => Mat3.FromMandel(row.ToArray()))];
        shuffleSlopes = [.. (fit * Matrix<double>.Build.DenseOfRowArrays(states.Select(state => Vec3.Flatten(state.Shuffle)))).EnumerateRows().Select(Vec3.Unflatten)];
        Curvature = states.Max(state => (state.Stress - farField.State.Stress - StressChange(state.Strain)).Norm / Math.Pow(state.Strain.Norm, 2));
        IsStable = stiffness.Evd(Symmetricity.Symmetric).EigenValues.All(value => value.Real > 0);
    }

    public FarField FarField { get; }

    /// <summary>The largest second-order stress that the probes showed, over the square of their strain.</summary>
    public double Curvature { get; }

    public bool IsStable { get; }

    public double BulkModulus => CauchyChange(Mat3.Identity).Trace / 9;

    /// <summary>C : E, the change of the second Piola-Kirchhoff stress.</summary>
    public Mat3 StressChange(Mat3 strain)
    {
        var (c, shear) = (stressSlopes, Math.Sqrt(0.5));
        return strain.A.X * c[0] + strain.B.Y * c[1] + strain.C.Z * c[2]
            + shear * ((strain.B.Z + strain.C.Y) * c[3] + (strain.A.Z + strain.C.X) * c[4] + (strain.A.Y + strain.B.X) * c[5]);
    }

    /// <summary>The change of the first Piola-Kirchhoff stress for a small gradient ∂ᵢuⱼ.</summary>
    public Mat3 PiolaChange(Mat3 gradient) => StressChange(gradient) + FarField.State.Stress * gradient;

    public Vec3 ShuffleChange(Mat3 strain, int atom) => Vec3.Sum(strain.ToMandel().Select((component, i) => component * shuffleSlopes[i][atom]));

    /// <summary>The slope of Cauchy's stress i by the engineering strain j, in Voigt's order from zero. Without stress it is symmetric.</summary>
    public double Constant(int i, int j) =>
        CauchyChange(Mat3.FromComponents([.. Enumerable.Range(0, 6).Select(k => k != j ? 0 : k < 3 ? 1 : 0.5)])).ToComponents()[i];

    /// <summary>The change of volume that an elastic dipole makes in a body with a free surface: the trace of C⁻¹ : P.</summary>
    public double RelaxationVolume(Mat3 dipole) =>
        Matrix<double>.Build.Dense(6, 6, Constant).Solve(Vector<double>.Build.Dense(dipole.ToComponents())).Take(3).Sum();

    private Mat3 CauchyChange(Mat3 strain) => StressChange(strain) + 2 * (strain * FarField.State.Stress).Symmetric - strain.Trace * FarField.State.Stress;
}
