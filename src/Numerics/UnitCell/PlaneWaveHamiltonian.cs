using System.Runtime.CompilerServices;

namespace Dft.Numerics.UnitCell;

/// <summary>
/// The Hamiltonian of a uniform grid at one k-point, acting on Fourier coefficients. The kinetic energy is
/// diagonal there; the local and the non-local potential are applied in real space.
/// </summary>
/// <param name="fourier">The grid's transform.</param>
/// <param name="kinetic">The kinetic energy of each plane wave.</param>
/// <param name="potential">The local effective potential at each point.</param>
/// <param name="projectors">The non-local potential.</param>
internal sealed class PlaneWaveHamiltonian(
    FourierTransform fourier,
    double[] kinetic,
    double[] potential,
    BlochProjectors projectors
) : IHamiltonian
{
    public double[] Kinetic => kinetic;

    public double LowestPotential => potential.Min();

    public double Ceiling(double cap, double floor) =>
        cap + Math.Max(potential.Max(), floor) + projectors.LargestEnergy;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyByRest(Complex4[] x, double zero)
    {
        fourier.Synthesise(x);
        projectors.Project(x);

        // The transform back is unscaled, so its factor goes in with the potentials.
        double normalisation = 1.0 / x.Length;
        for (int i = 0; i < x.Length; i++)
            x[i] = (potential[i] - zero) * normalisation * x[i];
        projectors.AddTo(x, normalisation);

        fourier.AnalyseUnscaled(x);
    }
}
