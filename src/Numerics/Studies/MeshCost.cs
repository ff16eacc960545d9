using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Studies;

/// <summary>What one solve on a mesh takes, from counts alone.</summary>
internal sealed class MeshCost
{
    /// <summary>The quadrature points that grading adds around a nucleus, and those that an atom's functions reach.</summary>
    private const double PointsAtNucleus = 40_000, PointsInReach = 400_000;

    /// <summary>The times that the Hamiltonian meets each orbital in a self-consistency loop.</summary>
    private const double Applications = 70;

    private readonly double unknowns, points, kPoints, bands, enrichments, functions, parts, lines, effort;
    private readonly bool real;

    public MeshCost(Crystal crystal, UnitCellSettings settings)
    {
        var mesh = settings.FiniteElements!;
        int nuclei = crystal.Atoms.Count(atom => atom.Ion.IsAllElectron);
        (unknowns, real, parts) = (mesh.Unknowns, mesh.Isolated, settings.Functional == Functional.Lda ? 1 : 4);

        // Complex orbitals cost twice what real ones do. A crystal of pseudopotentials has a small mesh, which stays in the cache.
        effort = real ? 1 : nuclei > 0 ? 2 : 0.3;
        points = mesh.Elements.Product * Math.Pow(mesh.Order + (nuclei > 0 ? 2 : 1), 3) + nuclei * PointsAtNucleus;
        lines = mesh.Order * (mesh.Elements.X + mesh.Elements.Y + mesh.Elements.Z);
        bands = 4 * Math.Ceiling(MeshBands.BandsFor(crystal, settings) / 4.0);
        enrichments = !mesh.Enriched ? 0 : crystal.Atoms.Sum(atom => atom.Ion.IsAllElectron ? RadialAtom.Configuration((int)atom.Ion.Valence).Sum(shell => 2 * shell.L + 1) : 0);
        functions = Math.Min(points * (real ? 0.6 : 2), PointsInReach) * (enrichments + crystal.Atoms.Sum(atom => atom.Ion.Projectors.Sum(projector => 2 * projector.AngularMomentum + 1)) / 3.0);

        // A mesh keeps only those operations that swap and reverse its axes.
        kPoints = settings.KMesh.Product is 1 or > Limits.KPoints ? settings.KMesh.Product : KMesh.Irreducible(
            settings.KMesh, settings.UseSymmetry ? SpaceGroup.Of(crystal).Where(operation => Math.Abs(operation.Rotation.Contract(operation.Rotation) - 3) < 0.1) : [SymmetryOperation.Identity]).Length;
    }

    /// <summary>The orbitals with their enrichments' borders and the solver's copies; the fields with the mixer's history; the atoms' functions; and the collector's slack.</summary>
    public double Bytes => 1.5 * (16 * unknowns * (kPoints * (bands + 2 * enrichments) + 5 * Math.Min(kPoints, 2) * bands + 60) + 8 * points * (30 + 26 * parts) + 32 * functions);

    /// <summary>For the transforms, the products of orbitals, the quadrature and the atoms' functions.</summary>
    public double MultiplyAdds => Applications * kPoints * bands * effort * (unknowns * ((real ? 2 : 3) * lines + 20 * bands + 8 * enrichments) + (points * 30 + 2 * functions) * Math.Sqrt(parts));

    /// <summary>That of a solve on a study's first mesh, and that of its check. A crystal with a gap usually stops at the second k-mesh.</summary>
    public static MeshCost[] OfFirst(Study study)
    {
        var (rules, mesh) = (new Rules(study), new MeshRule(study).First());
        return [new(study.Crystal, rules.OnMesh(mesh) with { KMesh = rules.KMeshLadder().Take(2).Last() }), new(study.Crystal, rules.Trial(mesh.Raised()))];
    }

    /// <summary>Why this machine cannot hold it, or null if it can.</summary>
    public string? Excess() => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes is var available && Bytes <= available && points < Limits.GridPoints ? null
        : $"a mesh of {unknowns:N0} unknowns at {kPoints:N0} k-points needs about {Bytes / 1e9:G3} GB, and this machine has {available / 1e9:G3} GB; "
            + "use a lower accuracy, fewer atoms or k-points, or a higher numerics.element_order";
}
