using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.FiniteElements.Adaptivity;

/// <summary>What one solve on a mesh takes, estimated from counts alone.</summary>
internal sealed class MeshCost
{
    /// <summary>The quadrature points that grading adds around a nucleus.</summary>
    private const double PointsAtNucleus = 40_000;

    /// <summary>The quadrature points that an atom's functions reach.</summary>
    private const double PointsInReach = 400_000;

    /// <summary>The times that the Hamiltonian meets each orbital in a self-consistency loop.</summary>
    private const double Applications = 70;

    /// <summary>The factor by which memory passes what is alive, between collections.</summary>
    private const double CollectorSlack = 1.5;

    private readonly bool hasRealOrbitals;
    private readonly bool hasNuclei;
    private readonly double unknowns;
    private readonly double points;
    private readonly double kPoints;
    private readonly double bands;
    private readonly double enrichments;

    /// <summary>The stored values of the atoms' functions.</summary>
    private readonly double functionValues;

    /// <summary>The parts of a field: its values, and with a gradient functional three slopes.</summary>
    private readonly double fieldParts;

    /// <summary>The nodes along the three axes, added up.</summary>
    private readonly double axisNodes;

    public MeshCost(Crystal crystal, UnitCellSettings settings)
    {
        var mesh = settings.FiniteElements!;
        int nuclei = crystal.Atoms.Count(atom => atom.Ion.IsAllElectron);
        hasNuclei = nuclei > 0;
        hasRealOrbitals = mesh.Isolated;
        unknowns = mesh.Unknowns;
        fieldParts = settings.Functional == Functional.Lda ? 1 : 4;
        axisNodes = mesh.Order * (mesh.Elements.X + mesh.Elements.Y + mesh.Elements.Z);
        kPoints = IrreducibleKPoints(crystal, settings);

        double pointsPerElement = Math.Pow(mesh.Order + (hasNuclei ? 2 : 1), 3);
        points = mesh.Elements.Product * pointsPerElement + nuclei * PointsAtNucleus;

        // Orbitals are stored in fours.
        bands = 4 * Math.Ceiling(MeshBands.BandsFor(crystal, settings) / 4.0);
        enrichments = mesh.Enriched ? crystal.Atoms.Sum(atom => AtomicOrbitals(atom.Ion)) : 0;

        double reached = Math.Min(points * (hasRealOrbitals ? 0.6 : 2), PointsInReach);
        double projectors = crystal.Atoms.Sum(atom => Projectors(atom.Ion));
        functionValues = reached * (enrichments + projectors / 3.0);
    }

    public double Bytes
    {
        get
        {
            double storedOrbitals = kPoints * (bands + 2 * enrichments);
            double solverCopies = 5 * Math.Min(kPoints, 2) * bands + 60;
            double orbitals = 16 * unknowns * (storedOrbitals + solverCopies);
            double fieldsWithMixer = 8 * points * (30 + 26 * fieldParts);
            return CollectorSlack * (orbitals + fieldsWithMixer + 32 * functionValues);
        }
    }

    public double MultiplyAdds
    {
        get
        {
            double transforms = (hasRealOrbitals ? 2 : 3) * axisNodes;
            double onNodes = unknowns * (transforms + 20 * bands + 8 * enrichments);
            double onPoints = (points * 30 + 2 * functionValues) * Math.Sqrt(fieldParts);
            return Applications * kPoints * bands * Effort * (onNodes + onPoints);
        }
    }

    /// <summary>
    /// Complex orbitals cost twice what real ones do. A crystal of pseudopotentials has a small mesh, which
    /// stays in the cache.
    /// </summary>
    private double Effort =>
        (hasRealOrbitals, hasNuclei) switch
        {
            (true, _) => 1,
            (false, true) => 2,
            (false, false) => 0.3,
        };

    /// <summary>
    /// The cost of a solve on the first mesh, and that of its check at a higher order. A crystal with a gap
    /// usually stops at the second k-mesh.
    /// </summary>
    public static (MeshCost Solve, MeshCost Check) OfFirst(MeshRule rule)
    {
        var solver = new MeshSolverRule(rule);
        var mesh = rule.First();
        var solve = solver.Settings(mesh) with { KMesh = solver.KMeshSequence().Take(2).Last() };
        var check = solver.Trial(mesh.AtCheckingOrder());
        return (new MeshCost(rule.Model.Crystal, solve), new MeshCost(rule.Model.Crystal, check));
    }

    /// <summary>Why this machine cannot hold the solve, or null if it can.</summary>
    public string? WhyTooLarge()
    {
        double available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (Bytes <= available && points < Limits.GridPoints)
            return null;

        return $"a mesh of {unknowns:N0} unknowns at {kPoints:N0} k-points needs about {Bytes / 1e9:G3} GB, "
            + $"and this machine has {available / 1e9:G3} GB; "
            + "use a lower accuracy, fewer atoms or k-points, or a higher numerics.element_order";
    }

    private static int AtomicOrbitals(Ion ion) =>
        ion.IsAllElectron ? RadialAtom.Configuration((int)ion.Valence).Sum(shell => 2 * shell.L + 1) : 0;

    private static int Projectors(Ion ion) =>
        ion.Projectors.Sum(projector => 2 * projector.AngularMomentum + 1);

    private static double IrreducibleKPoints(Crystal crystal, UnitCellSettings settings)
    {
        if (settings.KMesh.Product is 1 or > Limits.KPoints)
            return settings.KMesh.Product;

        // A mesh keeps only those operations that swap and reverse its axes.
        static bool PermutesAxes(SymmetryOperation operation) =>
            Math.Abs(operation.Rotation.Contract(operation.Rotation) - 3) < 0.1;

        var group = settings.UseSymmetry
            ? SpaceGroup.Of(crystal).Where(PermutesAxes)
            : [SymmetryOperation.Identity];
        return KMesh.Irreducible(settings.KMesh, group).Length;
    }
}
