namespace Dft.Numerics.Extended;

/// <summary>
/// A straight dislocation in anisotropic linear elasticity, by the integral formalism, which has no degenerate cases.
/// With m radial and n azimuthal, u = A ln r + ∫ f dθ, so ∇u = (m ⊗ A + n ⊗ f)/r. Equilibrium makes r times the traction on
/// radial planes a constant T, which gives f = (T − A (nm)) (nn)⁻¹. The Burgers vector and the lack of a net force fix A and T.
/// </summary>
internal sealed class VolterraField
{
    private const int Angles = 128, Harmonics = 32;

    private readonly Vec3 glide, normal, origin, burgers, logarithmic;
    private readonly (Vec3 Cosine, Vec3 Sine)[] series;

    /// <param name="stress">The stress of a displacement gradient ∂ᵢuⱼ.</param>
    /// <param name="glide">The unit vector from which θ is measured.</param>
    /// <param name="normal">That at a right angle.</param>
    /// <param name="origin">A point of the line.</param>
    /// <param name="burgers">What u gains in a turn.</param>
    public VolterraField(Func<Mat3, Mat3> stress, Vec3 glide, Vec3 normal, Vec3 origin, Vec3 burgers)
    {
        (this.glide, this.normal, this.origin, this.burgers) = (glide, normal, origin, burgers);
        Mat3 Traction(Vec3 on, Vec3 along) => new(on * stress(along.Outer(Mat3.Identity.A)), on * stress(along.Outer(Mat3.Identity.B)), on * stress(along.Outer(Mat3.Identity.C)));
        var rays = Enumerable.Range(0, Angles).Select(j => Math.PI * j / Angles).Select(angle => Frame(angle) is var (m, n)
            ? (Angle: angle, MM: Traction(m, m), MN: Traction(m, n), NM: Traction(n, m), Compliance: Traction(n, n).Inverse) : default).ToArray();

        var slope = -1 * Mat3.Sum(rays.Select(ray => ray.Compliance * ray.MN)) * Mat3.Sum(rays.Select(ray => ray.MM - ray.NM * ray.Compliance * ray.MN)).Inverse;
        Tension = burgers / (2 * Math.PI) * (Mat3.Sum(rays.Select(ray => (Mat3.Identity - slope * ray.NM) * ray.Compliance)) / Angles).Inverse;
        logarithmic = Tension * slope;
        Vec3 Moment(Func<double, double> wave) => 2.0 / Angles * Vec3.Sum(rays.Select(ray => wave(ray.Angle) * (Tension - logarithmic * ray.NM) * ray.Compliance));
        series = [.. Enumerable.Range(1, Harmonics).Select(k => (Moment(angle => Math.Cos(2 * k * angle)), Moment(angle => Math.Sin(2 * k * angle))))];
    }

    /// <summary>T. A parallel dislocation b at a distance d is pushed away with b · T / d per length.</summary>
    public Vec3 Tension { get; }

    /// <summary>K, such that the energy per length between two radii is K ln(R/r).</summary>
    public double Prelogarithm => burgers.Dot(Tension) / 2;

    /// <summary>The displacement at a position, on the branch of θ that is nearest to that of the site which an atom came from.</summary>
    public Vec3 Displacement(Vec3 position, Vec3 site)
    {
        var ((radius, angle), home) = (Polar(position), Polar(site).Angle);
        var u = Math.Log(radius / burgers.Length) * logarithmic + (home + Math.IEEERemainder(angle - home, 2 * Math.PI)) / (2 * Math.PI) * burgers;
        for (int k = 1; k <= Harmonics; k++) u += (Math.Sin(2 * k * angle) * series[k - 1].Cosine - Math.Cos(2 * k * angle) * series[k - 1].Sine) / (2 * k);
        return u;
    }

    public Mat3 Gradient(Vec3 position)
    {
        var (radius, angle) = Polar(position);
        var ((m, n), turn, f) = (Frame(angle), System.Numerics.Complex.FromPolarCoordinates(1, 2 * angle), burgers / (2 * Math.PI));
        var phase = turn;
        foreach (var (cosine, sine) in series) (f, phase) = (f + phase.Real * cosine + phase.Imaginary * sine, phase * turn);
        return (m.Outer(logarithmic) + n.Outer(f)) / radius;
    }

    private (Vec3 Radial, Vec3 Azimuthal) Frame(double angle) => (Math.Cos(angle) * glide + Math.Sin(angle) * normal, Math.Cos(angle) * normal - Math.Sin(angle) * glide);

    private (double Radius, double Angle) Polar(Vec3 position) =>
        ((position - origin).Dot(glide), (position - origin).Dot(normal)) is var (x, y) ? (double.Hypot(x, y), Math.Atan2(y, x)) : default;
}
