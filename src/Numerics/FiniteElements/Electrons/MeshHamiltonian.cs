using System.Runtime.CompilerServices;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.FiniteElements.Electrons;

/// <summary>
/// The Hamiltonian on a mesh at one k-point, in its weak form (the paper, §4.1). No matrix is formed.
/// <code>
///     ⟨φ|H|ψ⟩ = ∫ (½ ∇φ*·∇ψ + v φ*ψ + f·∇(φ*ψ)) + Σ ⟨φ|β⟩ e ⟨β|ψ⟩
/// </code>
/// The flux f = ∂e<sub>xc</sub>/∂∇ρ arises only with a gradient functional.
/// </summary>
/// <param name="basis">The basis.</param>
/// <param name="potential">The local potential v, followed by f along each axis if there is a flux.</param>
/// <param name="projectors">The projectors β of the non-local potential, with their strengths e.</param>
internal sealed class MeshHamiltonian(OrbitalBasis basis, double[][] potential, AtomicFunctions projectors)
    : IHamiltonian
{
    private readonly BlochSums blochProjectors = new(projectors, basis.K);

    public double[] Kinetic => basis.Kinetic;

    public double LowestPotential => potential[0].Min();

    public double Ceiling(double cap, double floor)
    {
        // The cap limits only the diagonal. A skew cell and the k-point add to the wavenumber that it allows.
        double wavenumber = Math.Sqrt(2 * cap * basis.Quadrature.Mesh.Skewness) + basis.K.Length;
        double largestFlux = potential.Skip(1).Sum(flux => Math.Max(flux.Max(), -flux.Min()));
        double kineticAndFlux = wavenumber * (wavenumber / 2 + largestFlux);
        return kineticAndFlux + Math.Max(potential[0].Max(), floor) + LargestNonlocalEnergy();
    }

    public void MultiplyByRest(Complex4[] x, double zero)
    {
        using var result = new PooledArray(x.Length);
        using RealSpaceOrbitals orbitals = basis.Expand(x);
        Complex4[] amplitudes = orbitals.Amplitudes(blochProjectors);
        void ApplyPotentials(Patch patch, PatchField field)
        {
            MultiplyByLocalPotential(patch, field, zero);
            blochProjectors.AddTo(patch, amplitudes, field, withSlopes: false);
        }

        bool hasFlux = potential.Length > 1;
        basis.Integrate(orbitals, withSlopes: hasFlux, ApplyPotentials, result.Values);
        basis.AddKineticCoupling(x, result.Values);
        Array.Copy(result.Values, x, x.Length);
    }

    /// <summary>The largest trace Σ e ⟨β|β⟩ of the repulsive projectors of one angular momentum.</summary>
    private double LargestNonlocalEnergy()
    {
        static double Repulsion(Multiplet projector) => Math.Max(0, projector.Strength * projector.Norm);
        var channels = projectors.Functions.Distinct().GroupBy(projector => projector.L);
        return channels.Select(channel => channel.Sum(Repulsion)).DefaultIfEmpty().Max();
    }

    /// <summary>
    /// Replaces the values ψ by (v − zero) ψ + f·∇ψ, which meets φ*, and the slopes by f ψ, which meets ∇φ*.
    /// Both gain the quadrature weights.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyByLocalPotential(Patch patch, PatchField field, double zero)
    {
        double[] weights = basis.Quadrature.Weights;
        double[] local = potential[0];
        Complex4[] values = field.Value;
        Complex4[][] slopes = field.Slope;
        int offset = patch.Offset;
        int count = patch.Count;
        for (int i = 0; i < count; i++)
        {
            int point = offset + i;
            Complex4 value = values[i];
            Complex4 sum = (local[point] - zero) * value;
            for (int axis = 0; axis < slopes.Length; axis++)
            {
                double flux = potential[1 + axis][point];
                sum = sum.Plus(flux, slopes[axis][i]);
                slopes[axis][i] = weights[point] * flux * value;
            }

            values[i] = weights[point] * sum;
        }
    }
}
