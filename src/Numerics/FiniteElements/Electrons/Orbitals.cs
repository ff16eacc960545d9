using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Mesh;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>The periodic parts of four orbitals in real space: polynomials through nodal values, plus multiples of the enrichments.</summary>
internal sealed class Orbitals(PooledArray nodal, BlochSums enrichments, Complex4[] coefficients) : IDisposable
{
    public void Evaluate(Patch patch, PatchField field)
    {
        patch.Evaluate(nodal.Values, field);
        enrichments.AddTo(patch, coefficients, field, withSlopes: true);
    }

    /// <summary>e ⟨β|ψ⟩ for each projector.</summary>
    public Complex4[] Amplitudes(BlochSums projectors)
    {
        var functions = projectors.Functions;
        if (functions.Count == 0) return [];
        var shares = functions.Quadrature.Sweep(withSlopes: false, () => new Complex4[functions.Count], (patch, field, sums) =>
        {
            if (functions[patch].Length == 0) return;
            Evaluate(patch, field);
            projectors.Integrate(patch, field, sums);
        });
        return [.. Complex4.Sum(shares).Zip(functions.Functions, (sum, projector) => projector.Strength * sum)];
    }

    public void Dispose() => nodal.Dispose();
}
