namespace Dft.Tests.Support;

internal static class Near
{
    public static void Equal(Vec3 expected, Vec3 actual, double tolerance) =>
        Assert.True((expected - actual).MaxAbs <= tolerance, $"expected {expected}, found {actual}, tolerance {tolerance:G3}");

    public static void Equal(Mat3 expected, Mat3 actual, double tolerance) =>
        Assert.True((expected - actual).MaxAbs <= tolerance, $"expected {expected}, found {actual}, tolerance {tolerance:G3}");
}
