using System.Runtime.CompilerServices;

namespace Dft.Numerics.UnitCell;

/// <summary>The Hamiltonian of a grid at one k-point, on Fourier coefficients.</summary>
/// <param name="fourier">The grid's transform.</param>
/// <param name="kinetic">The kinetic energy of each plane wave.</param>
/// <param name="potential">The effective potential at each point.</param>
/// <param name="projectors">The non-local potential.</param>
internal sealed class PlaneWaveHamiltonian(FourierTransform fourier, double[] kinetic, double[] potential, BlochProjectors projectors) : IHamiltonian
{
    public double[] Kinetic => kinetic;

    public double LowestPotential => potential.Min();

    public double Ceiling(double cap, double floor) => cap + Math.Max(potential.Max(), floor) + projectors.LargestEnergy;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyByRest(Complex4[] x, double zero)
    {
        fourier.Synthesise(x);
        projectors.Project(x);
        double normalise = 1.0 / x.Length;
        for (int i = 0; i < x.Length; i++) x[i] = (potential[i] - zero) * normalise * x[i];
        projectors.AddTo(x, normalise);
        fourier.AnalyseUnscaled(x);
    }
}
