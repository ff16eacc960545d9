using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Extended;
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

    /// <summary>Orbitals on spectral finite elements.</summary>
    FiniteElement,
}

/// <summary>Everything that a user asked for, checked, and in atomic units.</summary>
internal sealed record Study
{
    public required Crystal Crystal { get; init; }

    /// <summary>Whether the atoms are a molecule. The cell is then only a frame for their positions, and far larger than they are.</summary>
    public bool Isolated { get; init; }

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

    /// <summary>That of the cylinder around a dislocation.</summary>
    public double? Radius { get; init; }

    /// <summary>The far field takes each position x to <c>x * (1 + Strain)</c>.</summary>
    public Mat3 Strain { get; init; }

    public ImmutableArray<PointDefect> Defects { get; init; } = [];

    /// <summary>An extended defect stands alone: there is one of these at most, and then no point defect.</summary>
    public Dislocation? Dislocation { get; init; }

    public PlanarFault? Fault { get; init; }

    public ImmutableDictionary<Ion, double> ChemicalPotentials { get; init; } = ImmutableDictionary<Ion, double>.Empty;

    public bool Relax { get; init; }

    public bool Elastic { get; init; }

    public bool ErrorBar { get; init; }

    /// <summary>Whether the all-electron result is compared with that for frozen cores.</summary>
    public bool FrozenCore { get; init; }

    /// <summary>Whether an embedded complex is compared with its separate defects.</summary>
    public bool Binding { get; init; } = true;

    /// <summary>Where the local density of states is wanted, in units of the cell's vectors.</summary>
    public ImmutableArray<Vec3> SpectrumSites { get; init; } = [];

    public Overrides Overrides { get; init; } = new();

    /// <summary>How many times a relaxation has had to enlarge its resolved region.</summary>
    public int Growths { get; init; }

    public bool IsExtended => Dislocation is not null || Fault is not null;

    public bool IsPerfect => Defects.IsEmpty && !IsExtended;

    public bool HasDomain => Repeat is not null || Atoms is not null || IsExtended;

    public bool HasBinding => Binding && Atoms is not null && Defects.Length > 1;

    /// <summary>The number of atoms in a periodic job.</summary>
    public long SupercellAtoms => (Repeat ?? Int3.One).Product * Crystal.Atoms.Length + Defects.Sum(defect => defect.AtomsAdded);

    public bool UsesQuadrature => Method is Method.Gauss or Method.ClenshawCurtis;

    /// <summary>Without a domain there is no perfect crystal to measure from, so a quadrature samples every point of the cell.</summary>
    public bool IsFullResolution => UsesQuadrature && !HasDomain;

    public bool HasCorrector => UsesQuadrature && HasDomain;

    public bool NeedsElasticity => Elastic || (Relax && Atoms is not null) || Dislocation is not null;

    public Mat3 Deformation => Mat3.Identity + Strain;

    public IEnumerable<Ion> Species => Crystal.Species.Concat(Defects.Select(defect => defect.Solute).OfType<Ion>()).Distinct();

    public DislocationLine? Line() => Dislocation is null ? null : new(Crystal, Dislocation);

    public SlipPlane? Plane() => Fault is null ? null : new(Crystal, Fault.Plane * Crystal.Cell.Dual, Fault.Position * Crystal.Cell);

    /// <summary>The study in the cell that its grid follows, which for an extended defect is not the job's. It serves the <see cref="Rules"/>.</summary>
    public Study Oriented() => this with { Crystal = Line()?.Cell ?? Plane()?.Cell ?? Crystal };

    /// <summary>Whether another study of the same job differs from this one in the specimen's size at most.</summary>
    public bool IsResized(Study other) => Crystal.Cell == other.Crystal.Cell && Crystal.Atoms.SequenceEqual(other.Crystal.Atoms) && Defects.SequenceEqual(other.Defects)
        && other == this with { Atoms = other.Atoms, Radius = other.Radius, Crystal = other.Crystal, Defects = other.Defects, ChemicalPotentials = other.ChemicalPotentials, SpectrumSites = other.SpectrumSites };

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
