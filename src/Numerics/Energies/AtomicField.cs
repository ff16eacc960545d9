using System.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Energies;

/// <summary>
/// A field A that is the sum of one spherical function a for each atom, and its energy in another field φ:
/// <code>
/// A(G) = Σ a(|G|) exp(−iG·x) / Ω,      E = ∫ A φ
/// </code>
/// The sum is over the atoms' positions x, and Ω is the cell's volume. Only the waves G in the largest sphere
/// that the grid holds are kept (docs/method.md, "The unit cell").
/// Either A is the ions' local potential and φ the density, or A is their core density and φ is v_xc.
/// </summary>
internal sealed class AtomicField
{
    private readonly FourierGrid space;
    private readonly Crystal crystal;
    private readonly Dictionary<Ion, SpeciesWaves> species = [];

    /// <param name="space">The grid of the crystal's cell.</param>
    /// <param name="crystal">The atoms.</param>
    /// <param name="formOf">An ion's function a, or null if it adds nothing to the field.</param>
    public AtomicField(FourierGrid space, Crystal crystal, Func<Ion, FormFactor?> formOf)
    {
        this.space = space;
        this.crystal = crystal;
        foreach (var atoms in crystal.Atoms.GroupBy(atom => atom.Ion))
        {
            if (formOf(atoms.Key) is { } form)
            {
                var formOnSphere = Array.ConvertAll(space.Sphere.Vectors, g => form.At(g.Length));
                var positions = atoms.Select(atom => (atom.Fractional, 1.0));
                var structureFactor = space.Sphere.StructureFactor(positions);
                species[atoms.Key] = new SpeciesWaves(form, formOnSphere, structureFactor);
            }
        }

        var total = new Complex[space.Sphere.Count];
        foreach (var (_, formOnSphere, structureFactor) in species.Values)
        {
            for (int i = 0; i < total.Length; i++)
                total[i] += formOnSphere[i] * structureFactor[i];
        }

        double volume = crystal.Volume;
        double mean = crystal.Atoms.Sum(atom => formOf(atom.Ion)?.At(0) ?? 0) / volume;
        Values = space.Synthesise(mean, i => total[i] / volume);
    }

    /// <summary>A at each grid point.</summary>
    public double[] Values { get; }

    /// <summary>E = ∫ A φ.</summary>
    public double Energy(double[] field) => space.Integrate(field, Values);

    /// <summary>The force −∇ (φ ∗ a) on each of the listed atoms, where ∗ is convolution.</summary>
    public Vec3[] Forces(double[] field, IReadOnlyList<int> atoms)
    {
        var waves = space.Analyse(field);
        var convolutions = new Dictionary<Ion, Complex[]>();
        foreach (var (ion, ofSpecies) in species)
            convolutions[ion] = [.. waves.Select((wave, i) => wave * ofSpecies.FormOnSphere[i])];

        Vec3 ForceOn(Atom atom)
        {
            return convolutions.TryGetValue(atom.Ion, out var convolution)
                ? -space.Sphere.Gradient(convolution, atom.Fractional)
                : default;
        }

        return Threads.Map(atoms.Count, i => ForceOn(crystal.Atoms[atoms[i]]));
    }

    /// <summary>
    /// The derivative by the strain ε, with S a species' structure factor:
    /// ∫ φ ∂A/∂ε = −E − Σ φ*(G) S(G) a′(|G|) G ⊗ G / |G|.
    /// </summary>
    public Mat3 StrainDerivative(double[] field)
    {
        var waves = space.Analyse(field);
        var vectors = space.Sphere.Vectors;
        Mat3 sum = default;
        foreach (var (form, _, structureFactor) in species.Values)
        {
            for (int i = 0; i < vectors.Length; i++)
            {
                var g = vectors[i];
                double overlap = (Complex.Conjugate(waves[i]) * structureFactor[i]).Real;
                sum += overlap * form.Slope(g.Length) / g.Length * g.Outer(g);
            }
        }

        // The sphere holds one of each pair ±G, so the sum counts twice.
        return -Energy(field) * Mat3.Identity - 2 * sum;
    }

    /// <summary>One species' function a, with a(|G|) and Σ exp(−iG·x) for each wave of the sphere.</summary>
    private sealed record SpeciesWaves(FormFactor Form, double[] FormOnSphere, Complex[] StructureFactor);
}
