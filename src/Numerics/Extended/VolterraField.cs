using System.Numerics;

namespace Dft.Numerics.Extended;

/// <summary>
/// The displacement u around a straight dislocation in anisotropic linear elasticity. It uses the integral
/// formalism, which has no degenerate cases (Bacon, Barnett and Scattergood, Prog. Mater. Sci., 1979).
/// <para>
/// In polar coordinates, with the unit vectors m radial and n azimuthal, u = A ln r + ∫ f(θ) dθ, and so
/// ∇u = (m ⊗ A + n ⊗ f)/r. Let (ab) be the matrix that takes a vector v to the traction that the gradient
/// b ⊗ v exerts on the plane with normal a. In equilibrium, r times the traction on radial planes is a
/// constant T, which gives f = (T − A (nm)) (nn)⁻¹. Two conditions fix A and T: the line exerts no net
/// force, and u gains the Burgers vector in a turn.
/// </para>
/// </summary>
internal sealed class VolterraField
{
    /// <summary>
    /// The number of angles that integrals over θ are summed on. The integrands' period is π.
    /// </summary>
    private const int Angles = 128;

    /// <summary>The number of terms in the Fourier series of f, after its mean.</summary>
    private const int Harmonics = 32;

    private readonly Vec3 glide;
    private readonly Vec3 normal;
    private readonly Vec3 origin;
    private readonly Vec3 burgers;

    /// <summary>A, the coefficient of ln r.</summary>
    private readonly Vec3 logarithmic;

    /// <summary>f = b/2π + Σ (Cosine cos 2kθ + Sine sin 2kθ), with k from 1.</summary>
    private readonly Harmonic[] series;

    /// <param name="stress">The stress of a displacement gradient ∂ᵢuⱼ.</param>
    /// <param name="glide">The unit vector at θ = 0.</param>
    /// <param name="normal">The unit vector at θ = π/2.</param>
    /// <param name="origin">A point of the line.</param>
    /// <param name="burgers">What u gains in a turn.</param>
    public VolterraField(Func<Mat3, Mat3> stress, Vec3 glide, Vec3 normal, Vec3 origin, Vec3 burgers)
    {
        this.glide = glide;
        this.normal = normal;
        this.origin = origin;
        this.burgers = burgers;
        Ray[] rays = [.. Enumerable.Range(0, Angles).Select(j => RayAt(Math.PI * j / Angles, stress))];

        // No net force: ∫ (A (mm) + f (mn)) dθ = 0. That gives A in proportion to T.
        Mat3 forceOfT = Mat3.Sum(rays.Select(ray => ray.InverseNN * ray.MN));
        Mat3 forceOfA = Mat3.Sum(rays.Select(ray => ray.MM - ray.NM * ray.InverseNN * ray.MN));
        Mat3 aOfT = -1 * forceOfT * forceOfA.Inverse;

        // The Burgers vector: the mean of f is b/2π. That gives T.
        Mat3 sumOfF = Mat3.Sum(rays.Select(ray => (Mat3.Identity - aOfT * ray.NM) * ray.InverseNN));
        Tension = burgers / (2 * Math.PI) * (sumOfF / Angles).Inverse;
        logarithmic = Tension * aOfT;

        series = [.. Enumerable.Range(1, Harmonics).Select(k => HarmonicOf(rays, k))];
    }

    /// <summary>T. A parallel dislocation b at a distance d is repelled with b · T / d per length.</summary>
    public Vec3 Tension { get; }

    /// <summary>K, such that the energy per length between two radii is K ln(R/r).</summary>
    public double Prelogarithm => burgers.Dot(Tension) / 2;

    /// <summary>
    /// The displacement at a position. It has many values, and this one is on the branch of θ that is nearest
    /// to the angle of the site which the atom came from.
    /// </summary>
    public Vec3 Displacement(Vec3 position, Vec3 site)
    {
        var (radius, angle) = Polar(position);
        double siteAngle = Polar(site).Angle;
        double angleOnBranch = siteAngle + Math.IEEERemainder(angle - siteAngle, 2 * Math.PI);
        Vec3 u = Math.Log(radius / burgers.Length) * logarithmic + angleOnBranch / (2 * Math.PI) * burgers;
        for (int k = 1; k <= Harmonics; k++)
        {
            Harmonic term = series[k - 1];
            double phase = 2 * k * angle;
            u += (Math.Sin(phase) * term.Cosine - Math.Cos(phase) * term.Sine) / (2 * k);
        }

        return u;
    }

    /// <summary>The gradient ∂ᵢuⱼ at a position.</summary>
    public Mat3 Gradient(Vec3 position)
    {
        var (radius, angle) = Polar(position);

        // The phase exp(2ikθ) of each term comes from that of the one before.
        Complex turn = Complex.FromPolarCoordinates(1, 2 * angle);
        Complex phase = turn;
        Vec3 f = burgers / (2 * Math.PI);
        foreach (Harmonic term in series)
        {
            f = f + phase.Real * term.Cosine + phase.Imaginary * term.Sine;
            phase *= turn;
        }

        var (m, n) = Frame(angle);
        return (m.Outer(logarithmic) + n.Outer(f)) / radius;
    }

    /// <summary>The matrix (ab).</summary>
    private static Mat3 Traction(Func<Mat3, Mat3> stress, Vec3 a, Vec3 b)
    {
        Vec3 Row(int axis) => a * stress(b.Outer(Mat3.Identity[axis]));
        return new Mat3(Row(0), Row(1), Row(2));
    }

    private Ray RayAt(double angle, Func<Mat3, Mat3> stress)
    {
        var (m, n) = Frame(angle);
        return new Ray(
            angle,
            MM: Traction(stress, m, m),
            MN: Traction(stress, m, n),
            NM: Traction(stress, n, m),
            InverseNN: Traction(stress, n, n).Inverse
        );
    }

    /// <summary>The Fourier coefficients of f at the frequency 2k.</summary>
    private Harmonic HarmonicOf(Ray[] rays, int k)
    {
        Vec3 cosine = default;
        Vec3 sine = default;
        foreach (Ray ray in rays)
        {
            Vec3 traction = Tension - logarithmic * ray.NM;
            double phase = 2 * k * ray.Angle;
            cosine += Math.Cos(phase) * traction * ray.InverseNN;
            sine += Math.Sin(phase) * traction * ray.InverseNN;
        }

        return new Harmonic(2.0 / Angles * cosine, 2.0 / Angles * sine);
    }

    /// <summary>The unit vectors m and n at an angle.</summary>
    private (Vec3 Radial, Vec3 Azimuthal) Frame(double angle)
    {
        double cos = Math.Cos(angle);
        double sin = Math.Sin(angle);
        return (cos * glide + sin * normal, cos * normal - sin * glide);
    }

    private (double Radius, double Angle) Polar(Vec3 position)
    {
        double x = (position - origin).Dot(glide);
        double y = (position - origin).Dot(normal);
        return (double.Hypot(x, y), Math.Atan2(y, x));
    }

    /// <summary>The matrices (mm), (mn), (nm) and (nn)⁻¹ at one angle.</summary>
    private sealed record Ray(double Angle, Mat3 MM, Mat3 MN, Mat3 NM, Mat3 InverseNN);

    private readonly record struct Harmonic(Vec3 Cosine, Vec3 Sine);
}
