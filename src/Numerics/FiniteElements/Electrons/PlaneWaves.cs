using Dft.Numerics.FiniteElements.Mesh;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>Plane waves on a periodic mesh, as many as it has modes. The modes are standing waves, and a poor first guess away from k = 0.</summary>
internal sealed class PlaneWaves(SpectralMesh mesh)
{
    private readonly (LineOperator Re, LineOperator Im)[] lines = [.. mesh.Axes.Select(axis => (Projection(axis, Math.Cos), Projection(axis, Math.Sin)))];

    /// <summary>½ |k + G|² of each.</summary>
    public double[] Kinetic(Vec3 k)
    {
        var (reciprocal, middle) = (2 * Math.PI * mesh.Cell.Dual, Int3.Of(axis => mesh.Modes[axis] / 2));
        return [.. mesh.Modes.Points().Select(wave => ((wave - middle) * reciprocal + k).LengthSquared / 2)];
    }

    /// <summary>Replaces the coefficients of plane waves by those of the modes.</summary>
    public void ToModes(Complex4[] block)
    {
        using PooledArray real = new(block.Length), imaginary = new(block.Length);
        foreach (var (axis, (re, im)) in lines.Index())
        {
            re.Along(axis, mesh.Modes, block, real.Values);
            im.Along(axis, mesh.Modes, block, imaginary.Values);
            for (int i = 0; i < block.Length; i++) block[i] = real.Values[i].PlusI(imaginary.Values[i]);
        }
    }

    private static LineOperator Projection(MeshAxis axis, Func<double, double> part)
    {
        double period = axis.Breaks[^1] - axis.Breaks[0];
        return new(axis.ToModes.Matrix * axis.Mass * Matrix<double>.Build.Dense(
            axis.Nodes, axis.Nodes, (node, wave) => part(2 * Math.PI * (wave - axis.Nodes / 2) * axis.Position(node) / period) / Math.Sqrt(period * axis.Measure)));
    }
}
