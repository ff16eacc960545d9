using System.Runtime.Intrinsics;
using Dft.Numerics.FiniteElements.Mesh;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>
/// First guesses for <see cref="ConjugateGradients"/>: smooth, real noise, times the square root of a density
/// so that it lies where the electrons are.
/// </summary>
/// <param name="basis">The basis at a k-point.</param>
/// <param name="density">The density, at the quadrature points.</param>
internal sealed class TrialOrbitals(OrbitalBasis basis, double[] density)
{
    /// <summary>Four guesses. Each seed gives others.</summary>
    public Complex4[] Block(int seed)
    {
        Complex4[] block = SmoothNoise(seed);
        using RealSpaceOrbitals noise = basis.Expand(block);
        basis.Integrate(noise, withSlopes: false, MultiplyByEnvelope, block);
        return block;
    }

    /// <summary>Random coefficients of the modes, which fall as 1/(1 + T)³ with kinetic energy T.</summary>
    private Complex4[] SmoothNoise(int seed)
    {
        var random = new Random(seed);
        double Next() => random.NextDouble() - 0.5;

        var block = new Complex4[basis.Size];
        for (int mode = 0; mode < basis.Quadrature.Mesh.Size; mode++)
        {
            var noise = Vector256.Create(Next(), Next(), Next(), Next());
            block[mode] = new Complex4(noise / Math.Pow(1 + basis.Kinetic[mode], 3), default);
        }

        return block;
    }

    /// <summary>Multiplies a field by √ρ and by the quadrature weights.</summary>
    private void MultiplyByEnvelope(Patch patch, PatchField field)
    {
        double[] weights = basis.Quadrature.Weights;
        for (int i = 0; i < patch.Count; i++)
        {
            int point = patch.Offset + i;
            double envelope = Math.Sqrt(Math.Max(0, density[point]));
            field.Value[i] = weights[point] * (envelope * field.Value[i]);
        }
    }
}
