namespace Dft.Numerics.Quadrature;

/// <summary>A periodic effective potential, with its local part in the single precision that the kernel computes in.</summary>
internal sealed record PotentialField(Int3 Counts, ImmutableArray<float> Values)
{
    public NonlocalPotential Nonlocal { get; init; } = NonlocalPotential.None;

    public static PotentialField From(Int3 counts, ReadOnlySpan<double> potential)
    {
        var values = new float[potential.Length];
        System.Numerics.Tensors.TensorPrimitives.ConvertTruncating<double, float>(potential, values);
        return new(counts, System.Runtime.InteropServices.ImmutableCollectionsMarshal.AsImmutableArray(values));
    }
}
