namespace Dft.Numerics.Algebra;

/// <summary>A lattice point, or the extent of a block of them. Blocks are stored with Z running fastest.</summary>
internal readonly record struct Int3(int X, int Y, int Z)
{
    public static Int3 One => new(1, 1, 1);

    public int this[int axis] => axis switch { 0 => X, 1 => Y, _ => Z };

    public long Product => (long)X * Y * Z;

    /// <summary>True for exactly one of v and −v, unless v is zero.</summary>
    public bool IsForward => X != 0 ? X > 0 : Y != 0 ? Y > 0 : Z > 0;

    /// <summary>Which of the eight sublattices of stride two holds this point.</summary>
    public int Parity => (X & 1) << 2 | (Y & 1) << 1 | Z & 1;

    public static Int3 Of(Func<int, int> component) => new(component(0), component(1), component(2));

    /// <summary>Every point from one corner to the other, both included, in storage order.</summary>
    public static IEnumerable<Int3> Between(Int3 first, Int3 last)
    {
        for (int x = first.X; x <= last.X; x++)
            for (int y = first.Y; y <= last.Y; y++)
                for (int z = first.Z; z <= last.Z; z++)
                    yield return new(x, y, z);
    }

    public static int Wrap(int value, int period) => (value %= period) < 0 ? value + period : value;

    /// <summary>The points of a block of this extent.</summary>
    public IEnumerable<Int3> Points() => Between(default, this - One);

    /// <summary>Where a point is stored in a periodic block of this extent.</summary>
    public int IndexOf(Int3 point) => (Wrap(point.X, X) * Y + Wrap(point.Y, Y)) * Z + Wrap(point.Z, Z);

    public Int3 PointAt(int index) => new(index / (Y * Z), index / Z % Y, index % Z);

    public Int3 Times(Int3 other) => new(X * other.X, Y * other.Y, Z * other.Z);

    public override string ToString() => $"[{X}, {Y}, {Z}]";

    public static implicit operator Vec3(Int3 a) => new(a.X, a.Y, a.Z);

    public static Int3 operator +(Int3 a, Int3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Int3 operator -(Int3 a, Int3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Int3 operator -(Int3 a) => new(-a.X, -a.Y, -a.Z);

    public static Int3 operator *(int scale, Int3 a) => new(scale * a.X, scale * a.Y, scale * a.Z);
}
