using System.Runtime.CompilerServices;

namespace Dft.Numerics.UnitCell;

internal static class HamiltonianExtensions
{
    /// <summary>Writes H x, which is called the image of x, for a block of four orbitals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply(this IHamiltonian hamiltonian, Complex4[] x, Complex4[] image)
    {
        x.CopyTo(image, 0);
        hamiltonian.MultiplyByRest(image, 0);

        double[] kinetic = hamiltonian.Kinetic;
        for (int i = 0; i < x.Length; i++)
            image[i] = image[i].Plus(kinetic[i], x[i]);
    }
}
