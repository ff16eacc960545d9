using System.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Energies;

/// <summary>
/// E = ∫ ρ V, with V(G) = Σ v(|G|) exp(−iG·x) / Ω over the atoms, cut to the largest sphere that the grid holds.
/// At G = 0 each atom gives its <see cref="Ion.CoreIntegral"/>, which fixes the zero of energy.
/// </summary>
internal sealed class ElectronIon
{
    private readonly FourierGrid space;
    private readonly Crystal crystal;
    private readonly Dictionary<Ion, (double[] Form, Complex[] Structure)> species;

    public ElectronIon(FourierGrid space, Crystal crystal)
    {
        (this.space, this.crystal) = (space, crystal);
        species = crystal.Species.ToDictionary(ion => ion, ion => (
            Array.ConvertAll(space.Sphere.Vectors, g => ion.FormFactor(g.Length)),
            space.Sphere.StructureFactor(crystal.Atoms.Where(atom => atom.Ion == ion).Select(atom => (atom.Fractional, 1.0)))));
        var total = new Complex[space.Sphere.Count];
        foreach (var (form, structure) in species.Values)
            for (int i = 0; i < total.Length; i++) total[i] += form[i] * structure[i];
        double volume = crystal.Volume;
        Potential = space.Synthesise(crystal.Atoms.Sum(atom => atom.Ion.CoreIntegral) / volume, i => total[i] / volume);
    }

    public double[] Potential { get; }

    public double Energy(double[] density) => space.Integrate(density, Potential);

    /// <summary>F = −∇ (ρ ∗ v) at each of the listed atoms.</summary>
    public Vec3[] Forces(double[] density, IReadOnlyList<int> atoms)
    {
        var waves = OnSphere(density);
        var smoothed = species.ToDictionary(entry => entry.Key, entry => waves.Select((rho, i) => rho * entry.Value.Form[i]).ToArray());
        return Threads.Map(atoms.Count, a => -space.Sphere.Gradient(smoothed[crystal.Atoms[atoms[a]].Ion], crystal.Atoms[atoms[a]].Fractional));
    }

    /// <summary>∂E/∂ε = −E − Σ ρ*(G) S(G) v′(G) G ⊗ G / G.</summary>
    public Mat3 StrainDerivative(double[] density)
    {
        var waves = OnSphere(density);
        return -Energy(density) * Mat3.Identity - 2 * Mat3.Sum(species.SelectMany(entry => space.Sphere.Vectors.Select((g, i) =>
            (Complex.Conjugate(waves[i]) * entry.Value.Structure[i]).Real * entry.Key.FormFactorSlope(g.Length) / g.Length * g.Outer(g))));
    }

    private Complex[] OnSphere(double[] density)
    {
        var coefficients = space.Transform.Analyse(density);
        return Array.ConvertAll(space.Sphere.Indices, m => coefficients[space.Grid.Counts.IndexOf(m)]);
    }
}
