namespace Dft.Numerics.Scf;

/// <summary>
/// A field with one array of values for each spin channel: one without spin, and two with collinear spin.
/// Every solver uses one channel today. The loop and the mixer take either.
/// </summary>
internal sealed record SpinField(ImmutableArray<double[]> Channels)
{
    /// <summary>The values of a field that has no spin.</summary>
    public double[] Unpolarised =>
        Channels is [var only] ? only : throw new InvalidOperationException("The field has two channels.");

    public static SpinField WithoutSpin(double[] values) => new([values]);

    /// <summary>Undoes <see cref="Flatten"/>.</summary>
    public static SpinField Unflatten(double[] values, int channels) =>
        channels == 1 ? WithoutSpin(values) : new SpinField([.. values.Chunk(values.Length / channels)]);

    /// <summary>The channels end to end, as the mixer takes them.</summary>
    public double[] Flatten() => Channels is [var only] ? only : [.. Channels.SelectMany(values => values)];
}
