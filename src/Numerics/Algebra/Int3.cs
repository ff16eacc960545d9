namespace Dft.Numerics.Algebra;

/// <summary>
/// A lattice point, or the extent of a block of lattice points. Blocks are stored with Z running fastest,
/// which is called storage order.
/// </summary>
internal readonly record struct Int3(int X, int Y, int Z)
{
    public static Int3 One => new(1, 1, 1);

    public int this[int axis] =>
        axis switch
        {
            0 => X,
            1 => Y,
            _ => Z,
        };

    /// <summary>The number of points in a block of this extent.</summary>
    public long Product => (long)X * Y * Z;

    /// <summary>
    /// Whether the first component that is not zero is positive. That holds for exactly one of v and −v,
    /// unless v is zero.
    /// </summary>
    public bool IsForward
    {
        get
        {
            if (X != 0)
                return X > 0;
            if (Y != 0)
                return Y > 0;
            return Z > 0;
        }
    }

    /// <summary>Which of the eight sublattices of stride two holds this point, from 0 to 7.</summary>
    public int Parity => ((X & 1) << 2) | ((Y & 1) << 1) | (Z & 1);

    /// <summary>The point whose component along each axis is given by a function of the axis.</summary>
    public static Int3 Of(Func<int, int> component) => new(component(0), component(1), component(2));

    /// <summary>Every point from one corner to the other, both included, in storage order.</summary>
    public static IEnumerable<Int3> Between(Int3 first, Int3 last)
    {
        for (int x = first.X; x <= last.X; x++)
        {
            for (int y = first.Y; y <= last.Y; y++)
            {
                for (int z = first.Z; z <= last.Z; z++)
                    yield return new Int3(x, y, z);
            }
        }
    }

    /// <summary>The periodic image of a value that lies from 0 to period − 1.</summary>
    public static int Wrap(int value, int period)
    {
        int remainder = value % period;
        return remainder < 0 ? remainder + period : remainder;
    }

    /// <summary>The points of a block of this extent, in storage order.</summary>
    public IEnumerable<Int3> Points() => Between(default, this - One);

    /// <summary>Where a point is stored in a periodic block of this extent.</summary>
    public int IndexOf(Int3 point) => (Wrap(point.X, X) * Y + Wrap(point.Y, Y)) * Z + Wrap(point.Z, Z);

    /// <summary>The point that is stored at an index, in a block of this extent.</summary>
    public Int3 PointAt(int index) => new(index / (Y * Z), index / Z % Y, index % Z);

    /// <summary>The product, component by component.</summary>
    public Int3 Times(Int3 other) => new(X * other.X, Y * other.Y, Z * other.Z);

    public override string ToString() => $"[{X}, {Y}, {Z}]";

    public static implicit operator Vec3(Int3 a) => new(a.X, a.Y, a.Z);

    public static Int3 operator +(Int3 a, Int3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Int3 operator -(Int3 a, Int3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Int3 operator -(Int3 a) => new(-a.X, -a.Y, -a.Z);

    public static Int3 operator *(int scale, Int3 a) => new(scale * a.X, scale * a.Y, scale * a.Z);
}
