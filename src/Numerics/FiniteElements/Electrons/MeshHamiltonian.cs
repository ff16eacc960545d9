using System.Runtime.CompilerServices;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>
/// ⟨φ|H|ψ⟩ = ∫ (½ ∇φ*·∇ψ + v φ*ψ + f·∇(φ*ψ)) + Σ ⟨φ|β⟩ e ⟨β|ψ⟩ at one k-point, where f is the flux of a gradient functional.
/// No matrix is formed.
/// </summary>
/// <param name="basis">The basis.</param>
/// <param name="potential">v, and then f along each axis if there is one.</param>
/// <param name="projectors">The β.</param>
internal sealed class MeshHamiltonian(OrbitalBasis basis, double[][] potential, AtomicFunctions projectors) : IHamiltonian
{
    private readonly BlochSums sums = new(projectors, basis.K);

    public double[] Kinetic => basis.Kinetic;

    public double LowestPotential => potential[0].Min();

    public double Ceiling(double cap, double floor)
    {
        double wavenumber = Math.Sqrt(2 * cap * basis.Quadrature.Mesh.Skewness) + basis.K.Length, flux = potential.Skip(1).Sum(part => Math.Max(part.Max(), -part.Min()));
        double repulsion = projectors.Functions.Distinct().GroupBy(projector => projector.L).Select(channel => channel.Sum(projector => Math.Max(0, projector.Strength * projector.Norm))).DefaultIfEmpty().Max();
        return wavenumber * (wavenumber / 2 + flux) + Math.Max(potential[0].Max(), floor) + repulsion;
    }

    public void MultiplyByRest(Complex4[] x, double zero)
    {
        using var result = new PooledArray(x.Length);
        using var orbitals = basis.Expand(x);
        var amplitudes = orbitals.Amplitudes(sums);
        basis.Integrate(orbitals, withSlopes: potential.Length > 1, (patch, field) =>
        {
            MultiplyByPotential(patch, field, zero);
            sums.AddTo(patch, amplitudes, field, withSlopes: false);
        }, result.Values);
        basis.AddKineticCoupling(x, result.Values);
        Array.Copy(result.Values, x, x.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyByPotential(Patch patch, PatchField field, double zero)
    {
        var (weights, local, values, slopes) = (basis.Quadrature.Weights, potential[0], field.Value, field.Slope);
        for (int i = 0, at = patch.Offset, count = patch.Count; i < count; i++, at++)
        {
            Complex4 u = values[i], sum = (local[at] - zero) * u;
            for (int axis = 0; axis < slopes.Length; axis++)
            {
                double flux = potential[1 + axis][at];
                sum = sum.Plus(flux, slopes[axis][i]);
                slopes[axis][i] = weights[at] * flux * u;
            }

            values[i] = weights[at] * sum;
        }
    }
}
