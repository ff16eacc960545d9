using Dft.Numerics.FiniteElements.Mesh;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>
/// Plane waves on a periodic mesh, as many as the mesh has modes. They serve as a first guess at the
/// orbitals: the modes themselves are standing waves, which are a poor guess away from k = 0.
/// </summary>
internal sealed class PlaneWaves
{
    private readonly SpectralMesh mesh;

    /// <summary>For each axis, the real part of the matrix from its plane waves to its modes.</summary>
    private readonly LineOperator[] cosines;

    /// <summary>The imaginary parts of those matrices.</summary>
    private readonly LineOperator[] sines;

    public PlaneWaves(SpectralMesh mesh)
    {
        this.mesh = mesh;
        cosines = [.. mesh.Axes.Select(axis => ProjectionOnModes(axis, Math.Cos))];
        sines = [.. mesh.Axes.Select(axis => ProjectionOnModes(axis, Math.Sin))];
    }

    /// <summary>½ |k + G|² of each wave G, for a Cartesian k. G = 0 is in the middle of each axis.</summary>
    public double[] Kinetic(Vec3 k)
    {
        Mat3 reciprocalCell = 2 * Math.PI * mesh.Cell.Dual;
        var middle = Int3.Of(axis => mesh.Modes[axis] / 2);
        double Energy(Int3 wave) => ((wave - middle) * reciprocalCell + k).LengthSquared / 2;
        return [.. mesh.Modes.Points().Select(Energy)];
    }

    /// <summary>Replaces the coefficients of plane waves by those of the modes, one axis at a time.</summary>
    public void ToModes(Complex4[] block)
    {
        using var cosinePart = new PooledArray(block.Length);
        using var sinePart = new PooledArray(block.Length);
        for (int axis = 0; axis < 3; axis++)
        {
            cosines[axis].Along(axis, mesh.Modes, block, cosinePart.Values);
            sines[axis].Along(axis, mesh.Modes, block, sinePart.Values);
            for (int i = 0; i < block.Length; i++)
                block[i] = cosinePart.Values[i].PlusI(sinePart.Values[i]);
        }
    }

    /// <summary>⟨mode|wave⟩ along one axis, for the cosine or the sine of each normalised wave.</summary>
    private static LineOperator ProjectionOnModes(MeshAxis axis, Func<double, double> cosineOrSine)
    {
        double period = axis.Breaks[^1] - axis.Breaks[0];
        double norm = Math.Sqrt(period * axis.Measure);
        double ValueAt(int node, int wave)
        {
            int harmonic = wave - axis.Nodes / 2;
            return cosineOrSine(2 * Math.PI * harmonic * axis.Position(node) / period) / norm;
        }

        var nodalValues = Matrix<double>.Build.Dense(axis.Nodes, axis.Nodes, ValueAt);
        return new LineOperator(axis.ToModes.Matrix * axis.Mass * nodalValues);
    }
}
