using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Dft.Numerics.Quadrature;

/// <summary>A periodic effective potential on a grid.</summary>
/// <param name="Counts">The number of grid points in a period, along each axis.</param>
/// <param name="Values">The local part, in the single precision that the kernels compute in.</param>
internal sealed record PotentialField(Int3 Counts, ImmutableArray<float> Values)
{
    /// <summary>No potential at all: that of free electrons.</summary>
    public static readonly PotentialField Zero = new(Int3.One, [0]);

    public NonlocalPotential Nonlocal { get; init; } = NonlocalPotential.None;

    /// <summary>A local potential, rounded to single precision.</summary>
    public static PotentialField From(Int3 counts, ReadOnlySpan<double> potential)
    {
        var values = new float[potential.Length];
        TensorPrimitives.ConvertTruncating<double, float>(potential, values);
        return new PotentialField(counts, ImmutableCollectionsMarshal.AsImmutableArray(values));
    }

    /// <summary>
    /// Fills the target with the local values from a point onwards along the third axis, repeating the period
    /// as often as is needed.
    /// </summary>
    public void CopyRow(Int3 first, Span<float> target)
    {
        int periodStart = Counts.IndexOf(first with { Z = 0 });
        ReadOnlySpan<float> period = Values.AsSpan().Slice(periodStart, Counts.Z);
        int from = Int3.Wrap(first.Z, Counts.Z);
        while (!target.IsEmpty)
        {
            int length = Math.Min(target.Length, Counts.Z - from);
            period.Slice(from, length).CopyTo(target);
            target = target[length..];
            from = 0;
        }
    }
}
