using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Studies;

/// <summary>Chooses a study's first mesh from its atoms and its accuracy, and each finer one from the error indicator.</summary>
internal sealed class MeshRule(Study study)
{
    /// <summary>A mesh is refined this often at most.</summary>
    public const int MostRefinements = 8;

    /// <summary>An element grows by about this share of its distance from the nearest atom.</summary>
    private const double Grading = 0.75;

    /// <summary>A pseudopotential varies fast out to about this many bohr.</summary>
    private const double CoreRadius = 1.2;

    /// <summary>The density is drawn on a grid of this step, in bohr, or on one of so many points along an axis.</summary>
    private const double PictureStep = 0.25, PicturePoints = 96;

    /// <summary>About the room that an electron has in a bond, in cubic bohr.</summary>
    private const double BondVolume = 10;

    private const int SamplesPerSegment = 2000;

    /// <summary>Beyond krypton, relativity changes a bond by more than a pseudopotential's error does.</summary>
    private const int HeaviestLightAtom = 36;

    /// <summary>The mesh's surface raises the energy by about this many hartree times exp(−2κ · distance), for a highest level of −κ²/2.</summary>
    private const double TailPrefactor = 15;

    private readonly Overrides given = study.Overrides;

    /// <summary>The bound on the indicator, per atom. A crystal of pseudopotentials is held to more, for the sake of its stress.</summary>
    public double Tolerance => given.MeshTolerance ?? study.Accuracy.MeshError * (study.Isolated || HasNuclei ? 1 : 0.1);

    /// <summary>The distance from a molecule's outermost atoms to the surface on which its orbitals vanish.</summary>
    public double Vacuum => given.Vacuum ?? study.Accuracy.Vacuum;

    private bool HasNuclei => study.Crystal.Species.Any(ion => ion.IsAllElectron);

    private bool Enriched => given.Enrichment ?? true;

    private int Order => given.ElementOrder ?? (HasNuclei ? 5 : study.Isolated ? 7 : 8);

    /// <summary>The counts of the uniform grid on which a mesh's density is drawn.</summary>
    public static Int3 Picture(Crystal crystal, FiniteElementSettings mesh) =>
        Vec3.Of(axis => Math.Min(PicturePoints, mesh.Extent[axis] * crystal.Cell[axis].Length / PictureStep)).Ceiling();

    public FiniteElementSettings First()
    {
        var crystal = study.Crystal;
        var sizes = crystal.Species.ToDictionary(ion => ion, Size);
        return new(Order, [.. Enumerable.Range(0, 3).Select(axis =>
        {
            double length = crystal.Cell[axis].Length;
            double Wanted(double at) => crystal.Atoms.Min(atom => sizes[atom.Ion] + Grading * Math.Max(0, Apart(at, atom.Fractional[axis]) * length - (atom.Ion.IsAllElectron ? 0 : CoreRadius)));
            return Divide(Anchors(axis), study.Isolated || HasNuclei ? at => length / Wanted(at) : _ => length / sizes.Values.Min());
        })], [.. crystal.Atoms.Select(atom => atom.Fractional)], study.Isolated)
        {
            Enriched = Enriched,
            SpectrumSplitting = given.SpectrumSplitting ?? false,
        };
    }

    /// <summary>What a user must know before trusting a solution.</summary>
    public IEnumerable<string> Warnings(UnitCellSolution solution)
    {
        foreach (var ion in study.Crystal.Species.Where(ion => ion.IsAllElectron && ion.Valence > HeaviestLightAtom))
            yield return $"{ion.Symbol} is solved without relativity, which a pseudopotential for it most likely has";
        if (!study.Isolated) yield break;
        if (solution.Entropy > 0.5) yield return "the highest level is partly filled, and qcdft has no spin; a magnetic state would be lower";
        if (new FermiDirac(solution.FermiLevel, study.Smearing).Occupation(0) > 1e-6)
            yield return "at this smearing some electrons are unbound, so the result depends on numerics.vacuum; use less smearing";

        double decay = Math.Sqrt(2 * Math.Max(0, -solution.Mesh!.Levels.SkipLast(1).DefaultIfEmpty(solution.FermiLevel).Last()));
        if (TailPrefactor * Math.Exp(-2 * decay * Vacuum) > Tolerance * study.Crystal.Atoms.Length)
            yield return $"the highest electrons are loosely bound, and may feel the mesh's surface {Vacuum:0.#} bohr away; raise numerics.vacuum to test that";
    }

    public bool Suffices(MeshDiagnostics found, double slack = 1) => found.Error <= slack * Tolerance * study.Crystal.Atoms.Length;

    /// <summary>Adds an error that the indicator missed to the intervals at the atoms, which is where it hides.</summary>
    public MeshDiagnostics WithHidden(FiniteElementSettings mesh, MeshDiagnostics found, double hidden)
    {
        double[] atAtom = [.. mesh.Breaks.SelectMany((breaks, axis) => breaks.Zip(breaks.Skip(1), (from, to) =>
            mesh.Sites.Any(site => (Apart(site[axis], (from + to) / 2) - (to - from) / 2) * study.Crystal.Cell[axis].Length < CoreRadius / 4) ? 1.0 : 0))];
        return found with { Errors = [.. Fields.Add(found.Errors.ToArray(), Fields.Scale(atAtom, hidden / atAtom.Sum()))] };
    }

    /// <summary>
    /// A mesh on which no interval should hold more than an equal share of the tolerance, if its error goes as h²ᵖ.
    /// A crystal of pseudopotentials keeps equal elements, so that its atoms may move and its symmetry holds.
    /// </summary>
    public FiniteElementSettings Refined(FiniteElementSettings mesh, MeshDiagnostics found)
    {
        double share = 0.7 * Tolerance * study.Crystal.Atoms.Length / found.Errors.Length;
        return mesh with
        {
            Breaks = [.. mesh.Breaks.Select((breaks, axis) =>
            {
                var errors = found.Errors.Slice(mesh.Breaks.Take(axis).Sum(other => other.Length - 1), breaks.Length - 1);
                double Pieces(double error) => Math.Clamp(Math.Pow(error / share, 0.5 / mesh.Order), 1, 3);
                int Interval(double at) => Math.Clamp(breaks.Count(end => end < at) - 1, 0, errors.Length - 1);
                return Divide(Anchors(axis), study.Isolated || HasNuclei
                    ? at => Pieces(errors[Interval(at)]) / (breaks[Interval(at) + 1] - breaks[Interval(at)]) : _ => Pieces(errors.Average()) * errors.Length);
            })],
        };
    }

    /// <summary>Cuts each stretch between anchors into whole elements, of a wanted number per unit.</summary>
    private static ImmutableArray<double> Divide(double[] anchors, Func<double, double> density)
    {
        var breaks = ImmutableArray.CreateBuilder<double>();
        foreach (var (from, to) in anchors.Zip(anchors.Skip(1)))
        {
            // The samples crowd towards both ends, where a nucleus may be.
            double[] places = [.. Enumerable.Range(0, SamplesPerSegment + 1).Select(i => double.Lerp(from, to, Math.Pow(Math.Sin(Math.PI / 2 * i / SamplesPerSegment), 2)))];
            var counts = new double[places.Length];
            for (int i = 1; i < places.Length; i++) counts[i] = counts[i - 1] + (places[i] - places[i - 1]) * density((places[i] + places[i - 1]) / 2);
            int elements = Math.Max(1, (int)Math.Ceiling(counts[^1] - 0.03));
            var place = MathNet.Numerics.Interpolation.LinearSpline.InterpolateSorted(counts, places);
            breaks.AddRange(Enumerable.Range(0, elements).Select(element => place.Interpolate(counts[^1] * element / elements)));
        }

        return [.. breaks, anchors[^1]];
    }

    private double Apart(double a, double b) => Math.Abs(a - b - (study.Isolated ? 0 : Math.Round(a - b)));

    /// <summary>
    /// The edge of the elements at an atom. A bare nucleus's cusp has the size 1/Z. An enrichment takes the cusp away, and leaves the
    /// size of the valence shell. A pseudopotential asks for about the nodes of a uniform grid.
    /// </summary>
    private double Size(Ion ion) => given.ElementSize ?? Order * (
        !ion.IsAllElectron ? GridRule.Spacing(ion, study.Isolated ? BondVolume * ion.Valence : Math.Min(150, study.Crystal.Volume / study.Crystal.Atoms.Length), study.Smearing, 12, 3 * Tolerance, 0.5)
        : Enriched ? 0.3 / Math.Sqrt(ion.Valence + 1) : 0.05 / ion.Valence);

    /// <summary>The ends of an axis, and a face through every nucleus. Nuclei that are almost level share one, since a sliver costs as much as an element.</summary>
    private double[] Anchors(int axis)
    {
        var (atoms, length) = (study.Crystal.Atoms, study.Crystal.Cell[axis].Length);
        double first = atoms.OrderBy(atom => !atom.Ion.IsAllElectron).First().Fractional[axis];
        double Inside(double at) => study.Isolated ? at : at - Math.Floor(at - first + 1e-9);
        List<List<(double At, double Size)>> groups = [];
        foreach (var nucleus in atoms.Where(atom => atom.Ion.IsAllElectron).Select(atom => (At: Inside(atom.Fractional[axis]), Size: Size(atom.Ion) / length)).OrderBy(nucleus => nucleus.At))
        {
            if (!study.Isolated && first + 1 - nucleus.At < nucleus.Size / 4) continue;
            if (groups is [.., [var lead, ..] last] && nucleus.At - lead.At < Math.Min(lead.Size, nucleus.Size) / 4) last.Add(nucleus);
            else groups.Add([nucleus]);
        }

        double[] faces = [.. groups.Select(group => group.Where(nucleus => nucleus.Size == group.Min(other => other.Size)).Average(nucleus => nucleus.At))];
        return study.Isolated ? [atoms.Min(atom => atom.Fractional[axis]) - Vacuum / length, .. faces, atoms.Max(atom => atom.Fractional[axis]) + Vacuum / length]
            : [first, .. faces.Skip(1), first + 1];
    }
}
