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

    /// <summary>The local values from a point on, along the third axis.</summary>
    public void CopyRow(Int3 first, Span<float> target)
    {
        var line = Values.AsSpan().Slice(Counts.IndexOf(first with { Z = 0 }), Counts.Z);
        for (int from = Int3.Wrap(first.Z, Counts.Z); !target.IsEmpty; from = 0)
        {
            int run = Math.Min(target.Length, Counts.Z - from);
            line.Slice(from, run).CopyTo(target);
            target = target[run..];
        }
    }
}
