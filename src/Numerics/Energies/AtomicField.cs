using System.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Energies;

/// <summary>
/// A sum of one spherical function for each atom, A(G) = Σ a(|G|) exp(−iG·x) / Ω, cut to the largest sphere that the grid holds,
/// and its energy E = ∫ A φ in a field φ. It is the ions' local potential in the density, or their core density in v_xc.
/// </summary>
internal sealed class AtomicField
{
    private readonly FourierGrid space;
    private readonly Crystal crystal;
    private readonly Dictionary<Ion, (FormFactor Form, double[] OnSphere, Complex[] Structure)> species = [];

    public AtomicField(FourierGrid space, Crystal crystal, Func<Ion, FormFactor?> formOf)
    {
        (this.space, this.crystal) = (space, crystal);
        foreach (var atoms in crystal.Atoms.GroupBy(atom => atom.Ion))
        {
            if (formOf(atoms.Key) is not { } form) continue;
            species[atoms.Key] = (form, Array.ConvertAll(space.Sphere.Vectors, g => form.At(g.Length)), space.Sphere.StructureFactor(atoms.Select(atom => (atom.Fractional, 1.0))));
        }

        var total = new Complex[space.Sphere.Count];
        foreach (var (_, form, structure) in species.Values)
            for (int i = 0; i < total.Length; i++) total[i] += form[i] * structure[i];
        double volume = crystal.Volume;
        Values = space.Synthesise(crystal.Atoms.Sum(atom => formOf(atom.Ion)?.At(0) ?? 0) / volume, i => total[i] / volume);
    }

    public double[] Values { get; }

    public double Energy(double[] field) => space.Integrate(field, Values);

    /// <summary>F = −∇ (φ ∗ a) at each of the listed atoms.</summary>
    public Vec3[] Forces(double[] field, IReadOnlyList<int> atoms)
    {
        var waves = space.Analyse(field);
        var smoothed = species.ToDictionary(entry => entry.Key, entry => waves.Select((wave, i) => wave * entry.Value.OnSphere[i]).ToArray());
        return Threads.Map(atoms.Count, a => crystal.Atoms[atoms[a]] is var (ion, at) && smoothed.TryGetValue(ion, out var felt) ? -space.Sphere.Gradient(felt, at) : default);
    }

    /// <summary>∫ φ ∂A/∂ε = −E − Σ φ*(G) S(G) a′(G) G ⊗ G / G.</summary>
    public Mat3 StrainDerivative(double[] field)
    {
        var waves = space.Analyse(field);
        return -Energy(field) * Mat3.Identity - 2 * Mat3.Sum(species.Values.SelectMany(kind => space.Sphere.Vectors.Select((g, i) =>
            (Complex.Conjugate(waves[i]) * kind.Structure[i]).Real * kind.Form.Slope(g.Length) / g.Length * g.Outer(g))));
    }
}
