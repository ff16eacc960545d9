using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Studies;

internal enum Method
{
    /// <summary>Orbitals at k-points.</summary>
    Bloch,

    /// <summary>Spectral quadrature at sampling points, by Lanczos steps.</summary>
    Gauss,

    /// <summary>The same by Chebyshev steps.</summary>
    ClenshawCurtis,
}

/// <summary>Everything that a user asked for, checked, and in atomic units.</summary>
internal sealed record Study
{
    public required Crystal Crystal { get; init; }

    /// <summary>Whether the cell is only a guess, to be replaced by the one without stress.</summary>
    public bool FindLattice { get; init; }

    public required double Smearing { get; init; }

    public Functional Functional { get; init; }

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

    /// <summary>Without a domain there is no perfect crystal to measure from, so a quadrature samples every point of the cell.</summary>
    public bool IsFullResolution => Method != Method.Bloch && !HasDomain;

    public bool HasCorrector => Method != Method.Bloch && HasDomain;

    public bool NeedsElasticity => Elastic || (Relax && Atoms is not null);

    public Mat3 Deformation => Mat3.Identity + Strain;

    public IEnumerable<Ion> Species => Crystal.Species.Concat(Defects.Select(defect => defect.Solute).OfType<Ion>()).Distinct();

    /// <summary>
    /// The free energy that the defects' atoms take from their reservoirs, Σ μ ΔN. The host of an elemental crystal comes
    /// from the bulk, and a solute from nothing, unless the user gave its chemical potential, which holds at any smearing.
    /// </summary>
    public Thermal ReservoirEnergy(Thermal bulkFreeEnergyPerAtom)
    {
        Thermal Potential(Ion ion) => ChemicalPotentials.TryGetValue(ion, out double given) ? new(given, 0) : Crystal.Species.All(host => host == ion) ? bulkFreeEnergyPerAtom : default;
        return Thermal.Sum(Defects.SelectMany(defect => defect.Exchanges(Crystal)).Select(change => change.Sign * Potential(change.Ion)));
    }
}
