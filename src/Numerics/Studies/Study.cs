using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Studies;

internal enum Method
{
    /// <summary>Orbitals at k-points.</summary>
    Bloch,

    /// <summary>Gauss spectral quadrature at sampling points, with the crystal as predictor.</summary>
    Gauss,
}

/// <summary>Everything that a user asked for, checked, and in atomic units.</summary>
internal sealed record Study
{
    public required Crystal Crystal { get; init; }

    /// <summary>Whether the cell is only a guess, to be replaced by the one without stress.</summary>
    public bool FindLattice { get; init; }

    public required double Smearing { get; init; }

    public Accuracy Accuracy { get; init; } = Accuracy.Normal;

    public required Method Method { get; init; }

    /// <summary>The periodic supercell, if the domain is one.</summary>
    public Int3? Repeat { get; init; }

    /// <summary>The least number of atoms in the specimen, if the domain is embedded.</summary>
    public long? Atoms { get; init; }

    /// <summary>The far field takes each position x to <c>x * (1 + Strain)</c>.</summary>
    public Mat3 Strain { get; init; }

    public ImmutableArray<PointDefect> Defects { get; init; } = [];

    public ImmutableDictionary<Ion, double> ChemicalPotentials { get; init; } = ImmutableDictionary<Ion, double>.Empty;

    public bool Relax { get; init; }

    public bool Elastic { get; init; }

    public bool ErrorBar { get; init; }

    public Overrides Overrides { get; init; } = new();

    /// <summary>How many times a relaxation has had to enlarge its resolved region.</summary>
    public int Growths { get; init; }

    public bool HasDomain => Repeat is not null || Atoms is not null;

    public bool NeedsElasticity => Elastic || (Relax && Atoms is not null);

    public Mat3 Deformation => Mat3.Identity + Strain;

    public IEnumerable<Ion> Species => Crystal.Species.Concat(Defects.Select(defect => defect.Solute).OfType<Ion>()).Distinct();

    /// <summary>
    /// The free energy that the defects' atoms take from their reservoirs, Σ μ ΔN. The host of an elemental crystal comes
    /// from the bulk, and a solute from nothing, unless the user gave its chemical potential.
    /// </summary>
    public double ReservoirEnergy(double bulkFreeEnergyPerAtom)
    {
        double Potential(Ion? ion) => ion is null ? 0 : ChemicalPotentials.GetValueOrDefault(ion, Crystal.Species.All(host => host == ion) ? bulkFreeEnergyPerAtom : 0);
        return Defects.Sum(defect => Potential(defect.Solute) - Potential(Crystal.Atoms[defect.Site.Basis].Ion));
    }
}
