using System.Buffers;

namespace Dft.Numerics.Algebra;

/// <summary>
/// A scratch array that is borrowed from the shared pool until it is disposed. It may be longer than was
/// asked for, and it holds whatever its last user left in it.
/// </summary>
internal readonly struct PooledArray(int length) : IDisposable
{
    public Complex4[] Values { get; } = ArrayPool<Complex4>.Shared.Rent(length);

    /// <summary>Borrows an array, and clears its first <paramref name="length"/> entries.</summary>
    public static PooledArray Zeroed(int length)
    {
        var borrowed = new PooledArray(length);
        Array.Clear(borrowed.Values, 0, length);
        return borrowed;
    }

    public void Dispose() => ArrayPool<Complex4>.Shared.Return(Values);
}
