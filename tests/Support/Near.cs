namespace Dft.Tests.Support;

/// <summary>Asserts that two vectors, or two matrices, agree in every entry within a tolerance.</summary>
internal static class Near
{
    public static void Equal(Vec3 expected, Vec3 actual, double tolerance)
    {
        double error = (expected - actual).MaxAbs;
        Assert.True(error <= tolerance, $"expected {expected}, found {actual}, tolerance {tolerance:G3}");
    }

    public static void Equal(Mat3 expected, Mat3 actual, double tolerance)
    {
        double error = (expected - actual).MaxAbs;
        Assert.True(error <= tolerance, $"expected {expected}, found {actual}, tolerance {tolerance:G3}");
    }
}
