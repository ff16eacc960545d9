using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.FiniteElements.Adaptivity;

/// <summary>
/// Chooses the first mesh from the atoms and the accuracy. Elements are small at the atoms and grow away from
/// them (the paper, §4.2). Positions along an axis are in units of the cell's vector.
/// </summary>
internal sealed class MeshRule(Model model, bool isMolecule)
{
    /// <summary>A pseudopotential varies fast out to about this many bohr.</summary>
    public const double CoreRadius = 1.2;

    /// <summary>An element grows by about this share of its distance from the nearest atom.</summary>
    private const double Grading = 0.75;

    /// <summary>About the room that an electron has in a bond, in cubic bohr.</summary>
    private const double BondVolume = 10;

    /// <summary>An atom of an open crystal is judged as if it had at most this many cubic bohr.</summary>
    private const double LargestAtomicVolume = 150;

    /// <summary>A crystal of pseudopotentials gets this share of the bound, for its stress's sake.</summary>
    private const double UniformMeshShare = 0.1;

    /// <summary>Nuclei that are within this share of an element of being level share one face.</summary>
    private const double LevelShare = 0.25;

    public Model Model => model;

    public bool IsMolecule => isMolecule;

    /// <summary>
    /// A crystal of pseudopotentials has equal elements, so that its atoms may move and its symmetry holds.
    /// </summary>
    public bool IsGraded => isMolecule || HasNuclei;

    /// <summary>The bound on the error indicator, in hartree per atom.</summary>
    public double Tolerance =>
        model.Overrides.MeshTolerance ?? model.Accuracy.MeshError * (IsGraded ? 1 : UniformMeshShare);

    /// <summary>From a molecule's outermost atoms to the surface on which its orbitals vanish.</summary>
    public double Vacuum => model.Overrides.Vacuum ?? model.Accuracy.Vacuum;

    private Crystal Crystal => model.Crystal;

    private bool HasNuclei => Crystal.Species.Any(ion => ion.IsAllElectron);

    private bool Enriched => model.Overrides.Enrichment ?? true;

    private int Order => model.Overrides.ElementOrder ?? DefaultOrder;

    private int DefaultOrder =>
        (HasNuclei, isMolecule) switch
        {
            (true, _) => 5,
            (false, true) => 7,
            (false, false) => 8,
        };

    public FiniteElementSettings First()
    {
        var sizes = Crystal.Species.ToDictionary(ion => ion, SizeAt);
        var faces = Enumerable.Range(0, 3).Select(axis => FirstFaces(axis, sizes));
        var sites = Crystal.Atoms.Select(atom => atom.Fractional);
        return new FiniteElementSettings(Order, [.. faces], [.. sites], isMolecule)
        {
            Enriched = Enriched,
            SpectrumSplitting = model.Overrides.SpectrumSplitting ?? false,
        };
    }

    /// <summary>The ends of an axis, and between them a face through every bare nucleus.</summary>
    public double[] Anchors(int axis)
    {
        var atoms = Crystal.Atoms;
        double first = atoms.OrderBy(atom => !atom.Ion.IsAllElectron).First().Fractional[axis];
        double[] faces = [.. LevelNuclei(axis, first).Select(SharedFace)];
        if (!isMolecule)
            return [first, .. faces.Skip(1), first + 1];

        double vacuum = Vacuum / Crystal.Cell[axis].Length;
        double lowest = atoms.Min(atom => atom.Fractional[axis]);
        double highest = atoms.Max(atom => atom.Fractional[axis]);
        return [lowest - vacuum, .. faces, highest + vacuum];
    }

    /// <summary>Between two positions along an axis, or in a crystal between their nearest images.</summary>
    public double Distance(double a, double b) => Math.Abs(a - b - (isMolecule ? 0 : Math.Round(a - b)));

    /// <summary>The face goes through the nuclei that need the smallest elements.</summary>
    private static double SharedFace(List<Nucleus> level)
    {
        double smallest = level.Min(nucleus => nucleus.ElementSize);
        return level.Where(nucleus => nucleus.ElementSize == smallest).Average(nucleus => nucleus.Position);
    }

    private ImmutableArray<double> FirstFaces(int axis, Dictionary<Ion, double> sizes)
    {
        double length = Crystal.Cell[axis].Length;

        double SizeFrom(Atom atom, double position)
        {
            double flatRadius = atom.Ion.IsAllElectron ? 0 : CoreRadius;
            double beyond = Math.Max(0, Distance(position, atom.Fractional[axis]) * length - flatRadius);
            return sizes[atom.Ion] + Grading * beyond;
        }

        double WantedSize(double position) =>
            IsGraded ? Crystal.Atoms.Min(atom => SizeFrom(atom, position)) : sizes.Values.Min();

        return AxisDivision.Faces(Anchors(axis), position => length / WantedSize(position));
    }

    /// <summary>The edge of the elements at an atom, in bohr.</summary>
    private double SizeAt(Ion ion) => model.Overrides.ElementSize ?? Order * NodeSpacingAt(ion);

    /// <summary>
    /// A bare nucleus's cusp has the size 1/Z. An enrichment takes the cusp away, and leaves the size of the
    /// valence shell. A pseudopotential asks for about the nodes of a uniform grid.
    /// </summary>
    private double NodeSpacingAt(Ion ion)
    {
        if (ion.IsAllElectron)
            return Enriched ? 0.3 / Math.Sqrt(ion.Valence + 1) : 0.05 / ion.Valence;

        double atomicVolume = isMolecule
            ? BondVolume * ion.Valence
            : Math.Min(LargestAtomicVolume, Crystal.Volume / Crystal.Atoms.Length);
        return GridRule.Spacing(
            ion,
            atomicVolume,
            model.Smearing,
            stencilOrder: 12,
            bound: 3 * Tolerance,
            widest: 0.5
        );
    }

    /// <summary>
    /// The nuclei in order along an axis, with those that are almost level in one group, since a sliver
    /// costs as much as a whole element. A crystal's axis runs for one period from its first nucleus.
    /// </summary>
    private List<List<Nucleus>> LevelNuclei(int axis, double first)
    {
        Nucleus OnAxis(Atom atom)
        {
            double position = atom.Fractional[axis];
            double inside = isMolecule ? position : position - Math.Floor(position - first + 1e-9);
            return new Nucleus(inside, SizeAt(atom.Ion) / Crystal.Cell[axis].Length);
        }

        var nuclei = Crystal.Atoms.Where(atom => atom.Ion.IsAllElectron).Select(OnAxis);
        List<List<Nucleus>> groups = [];
        foreach (var nucleus in nuclei.OrderBy(nucleus => nucleus.Position))
        {
            bool isLevelWithEnd = first + 1 - nucleus.Position < LevelShare * nucleus.ElementSize;
            if (!isMolecule && isLevelWithEnd)
                continue;

            if (groups.Count > 0 && nucleus.IsLevelWith(groups[^1][0]))
                groups[^1].Add(nucleus);
            else
                groups.Add([nucleus]);
        }

        return groups;
    }

    private readonly record struct Nucleus(double Position, double ElementSize)
    {
        public bool IsLevelWith(Nucleus lower) =>
            Position - lower.Position < LevelShare * Math.Min(lower.ElementSize, ElementSize);
    }
}
