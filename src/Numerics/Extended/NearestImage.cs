namespace Dft.Numerics.Extended;

/// <summary>The minimum-image convention for something that is periodic in one direction only.</summary>
internal static class NearestImage
{
    /// <summary>The shortest vector that differs from a given one by a whole number of periods.</summary>
    public static Vec3 Along(Vec3 period, Vec3 vector)
    {
        double periods = Math.Round(vector.Dot(period) / period.LengthSquared);
        return vector - periods * period;
    }
}
