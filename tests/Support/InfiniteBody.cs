using Dft.Numerics.Mechanics;

namespace Dft.Tests.Support;

/// <summary>
/// Anisotropic elasticity in an infinite body, by its Green's function G. It shares nothing with the mesh but
/// the elastic constants.
/// </summary>
internal static class InfiniteBody
{
    /// <summary>The number of points on half a circle. The integrand is the same on the other half.</summary>
    private const int Angles = 48;

    /// <summary>A direction that is parallel to no position that a test asks about.</summary>
    private static readonly Vec3 Oblique = new(0.31, -0.47, 0.83);

    /// <summary>The displacement around a dipole P: uᵢ = −Pⱼₖ ∂ₖGᵢⱼ, by central differences.</summary>
    public static Vec3 Displacement(Elasticity material, Mat3 dipole, Vec3 position)
    {
        double step = 1e-4 * position.Length;
        Vec3 displacement = default;
        for (int k = 0; k < 3; k++)
        {
            Vec3 offset = step * Mat3.Identity[k];
            Mat3 difference = Green(material, position + offset) - Green(material, position - offset);
            displacement -= dipole[k] * difference / (2 * step);
        }

        return displacement;
    }

    /// <summary>G = (1/8π²r) ∮ (n·C·n)⁻¹ dθ, with n on the unit circle normal to the position.</summary>
    private static Mat3 Green(Elasticity material, Vec3 position)
    {
        Vec3 u = position.Cross(Oblique);
        Vec3 v = position.Cross(u);
        Mat3 sum = default;
        for (int j = 0; j < Angles; j++)
        {
            double angle = Math.PI * j / Angles;
            Vec3 n = Math.Cos(angle) / u.Length * u + Math.Sin(angle) / v.Length * v;
            sum += AcousticTensor(material, n).Inverse;
        }

        return sum / (4 * Math.PI * Angles * position.Length);
    }

    /// <summary>n·C·n.</summary>
    private static Mat3 AcousticTensor(Elasticity material, Vec3 n)
    {
        Vec3 Traction(int axis) => n * material.StressChange(n.Outer(Mat3.Identity[axis]));
        return new Mat3(Traction(0), Traction(1), Traction(2));
    }
}
