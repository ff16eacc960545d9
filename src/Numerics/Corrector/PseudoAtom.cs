using System.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Corrector;

/// <summary>
/// An ion with its screening cloud: ρ = c − χV and V = v + u + (4π/q² + K) ρ, where χ and K are the electron gas's.
/// For a weak local ion c = u = 0, which is linear response. Projectors dig a hole c that the local potential does not explain,
/// and a model core adds a potential u; both are read from the perfect crystal, as spherical means around the ion.
/// </summary>
internal sealed record PseudoAtom(Ion Ion, ElectronGas Gas, FormFactor? Hole = null, FormFactor? Extra = null)
{
    /// <summary>A species of a crystal, from that crystal's density and effective potential. A solute is left at linear response.</summary>
    public static PseudoAtom In(Crystal crystal, FourierGrid space, double[] density, double[] potential, Ion ion, ElectronGas gas)
    {
        if (ion is { IsNonlocal: false, Core: null } || !crystal.Species.Contains(ion)) return new(ion, gas);
        const int Radii = 100;
        var (vectors, step) = (space.Sphere.Vectors, crystal.NearestNeighbourDistance / 2 / Radii);
        var own = space.Sphere.StructureFactor([(crystal.Atoms.First(atom => atom.Ion == ion).Fractional, 1)]);
        var (rho, v, bare) = (space.Analyse(density), space.Analyse(potential), space.Analyse(new AtomicField(space, crystal, other => other.Local).Values));
        FormFactor Around(Func<int, double, Complex> wave)
        {
            double[] weights = [.. vectors.Select((g, i) => 2 * (wave(i, g.Length) * Complex.Conjugate(own[i])).Real)];
            double[] mean = [.. Enumerable.Range(0, Radii + 1).Select(r => vectors.Select((g, i) => weights[i] * Spherical.Bessel(0, g.Length * r * step)).Sum())];
            return FormFactor.FromRadialTable(0, step, Array.ConvertAll(mean, value => value - mean[^1]));
        }

        return new(ion, gas, Around((i, q) => rho[i] + gas.Response(q) * v[i]), Around((i, q) => v[i] - bare[i] - gas.Interaction(q) * rho[i]));
    }

    /// <summary>The Fourier transforms of V and ρ.</summary>
    public (double Potential, double Density) At(double q)
    {
        double hole = Hole?.At(q) ?? 0;
        double potential = Gas.Screened(Ion, q) + (q == 0 ? hole / Gas.Response(0) : ((Extra?.At(q) ?? 0) + Gas.Interaction(q) * hole) / Gas.Dielectric(q));
        return (potential, hole - Gas.Response(q) * potential);
    }
}
