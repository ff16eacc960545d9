using System.Buffers;

namespace Dft.Numerics.Algebra;

/// <summary>A scratch array of at least some length, with anything in it, until it is disposed.</summary>
internal readonly struct PooledArray(int length) : IDisposable
{
    public Complex4[] Values { get; } = ArrayPool<Complex4>.Shared.Rent(length);

    public static PooledArray Zeroed(int length)
    {
        var borrowed = new PooledArray(length);
        Array.Clear(borrowed.Values, 0, length);
        return borrowed;
    }

    public void Dispose() => ArrayPool<Complex4>.Shared.Return(Values);
}
