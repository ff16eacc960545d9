using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Mesh;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>
/// The periodic parts of four orbitals, in a form that can be evaluated at quadrature points: polynomials
/// through values at the nodes, plus multiples of the enrichments (the paper, §4.4).
/// </summary>
/// <param name="nodal">The polynomials' values at the nodes. The array is disposed with this.</param>
/// <param name="enrichments">The enrichments at the orbitals' k-point.</param>
/// <param name="coefficients">The multiple of each enrichment.</param>
internal sealed class RealSpaceOrbitals(PooledArray nodal, BlochSums enrichments, Complex4[] coefficients)
    : IDisposable
{
    /// <summary>Fills a field with the values on a patch, and the slopes if the field has them.</summary>
    public void Evaluate(Patch patch, PatchField field)
    {
        patch.Evaluate(nodal.Values, field);
        enrichments.AddTo(patch, coefficients, field, withSlopes: true);
    }

    /// <summary>e ⟨β|ψ⟩ for each projector β of the non-local potential Σ e |β⟩⟨β|.</summary>
    public Complex4[] Amplitudes(BlochSums projectors)
    {
        AtomicFunctions functions = projectors.Functions;
        if (functions.Count == 0)
            return [];

        void AddOverlaps(Patch patch, PatchField field, Complex4[] overlaps)
        {
            if (functions[patch].Length == 0)
                return;
            Evaluate(patch, field);
            projectors.Integrate(patch, field, overlaps);
        }

        Complex4[] NoOverlaps() => new Complex4[functions.Count];
        Complex4[][] overlapsBySlab = functions.Quadrature.Sweep(withSlopes: false, NoOverlaps, AddOverlaps);
        Complex4[] overlaps = Complex4.Sum(overlapsBySlab);
        return [.. overlaps.Zip(functions.Functions, (overlap, projector) => projector.Strength * overlap)];
    }

    public void Dispose() => nodal.Dispose();
}
