using Dft.Numerics.Mechanics;

namespace Dft.Tests.Support;

/// <summary>Anisotropic elasticity in an endless body, which shares nothing with the mesh but the elastic constants.</summary>
internal static class InfiniteBody
{
    /// <summary>uᵢ = −Pⱼₖ ∂ₖGᵢⱼ.</summary>
    public static Vec3 Displacement(Elasticity material, Mat3 dipole, Vec3 position)
    {
        double step = 1e-4 * position.Length;
        return -Vec3.Sum(Enumerable.Range(0, 3).Select(k =>
            dipole[k] * (Green(material, position + step * Mat3.Identity[k]) - Green(material, position - step * Mat3.Identity[k])) / (2 * step)));
    }

    /// <summary>G = (1/8π²r) ∮ (n·C·n)⁻¹ dθ, around the unit circle normal to the position.</summary>
    private static Mat3 Green(Elasticity material, Vec3 position)
    {
        const int Angles = 48;
        var u = position.Cross(new(0.31, -0.47, 0.83));
        var v = position.Cross(u);
        return Mat3.Sum(Enumerable.Range(0, Angles).Select(j =>
        {
            var n = Math.Cos(Math.PI * j / Angles) / u.Length * u + Math.Sin(Math.PI * j / Angles) / v.Length * v;
            Vec3 Traction(int axis) => n * material.StressChange(n.Outer(Mat3.Identity[axis]));
            return new Mat3(Traction(0), Traction(1), Traction(2)).Inverse;
        })) / (4 * Math.PI * Angles * position.Length);
    }
}
