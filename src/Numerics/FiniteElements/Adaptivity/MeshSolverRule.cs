using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.Inputs;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.FiniteElements.Adaptivity;

/// <summary>Chooses the k-meshes and tolerances of a solve on a mesh, and judges its solution.</summary>
internal sealed class MeshSolverRule(MeshRule rule)
{
    /// <summary>A solve is converged this many times further than a corrector.</summary>
    private const double Tightening = 50;

    /// <summary>The same if its atoms must come to rest.</summary>
    private const double RelaxedTightening = 250;

    /// <summary>
    /// The distance between periodic images, in bohr, at which a mesh's error is estimated.
    /// </summary>
    private const double TrialSpan = 12;

    /// <summary>The loosest residual of a trial, in hartree.</summary>
    private const double LoosestTrial = 2e-3;

    /// <summary>The density is drawn on a uniform grid of this step, in bohr.</summary>
    private const double PictureStep = 0.25;

    private const double MostPicturePoints = 96;

    /// <summary>
    /// Beyond krypton, relativity changes a bond by more than a pseudopotential's error does.
    /// </summary>
    private const int HeaviestLightAtom = 36;

    /// <summary>
    /// The mesh's surface raises the energy by about this many hartree times exp(−2κ · distance), if the
    /// highest filled level is −κ²/2.
    /// </summary>
    private const double TailPrefactor = 15;

    private Model Model => rule.Model;

    /// <summary>The Fermi surface is that of the valence electrons.</summary>
    private KMeshRule KMeshes => KMeshRule.For(Model with { Crystal = FrozenCore.Valence(Model.Crystal) });

    /// <summary>The k-meshes to try, coarsest first.</summary>
    public ImmutableArray<Int3> KMeshSequence() => rule.IsMolecule ? [Int3.One] : KMeshes.Sequence();

    public UnitCellSettings Settings(FiniteElementSettings mesh, bool atomsMove = false)
    {
        double tightening = atomsMove ? RelaxedTightening : Tightening;
        double tolerance = Model.Overrides.ScfTolerance ?? Model.Accuracy.ScfTolerance / tightening;
        var kMesh = rule.IsMolecule ? Int3.One : KMeshes.Densest;
        var settings = KPointRule.Settings(
            Model,
            PictureGrid(mesh),
            KPointRule.StencilOrder,
            tolerance,
            kMesh
        );
        return settings with { FiniteElements = mesh };
    }

    /// <summary>
    /// The settings of a quick solve that serves only to find a mesh's error. The energy errs as the square
    /// of the residual.
    /// </summary>
    public UnitCellSettings Trial(FiniteElementSettings mesh) =>
        Settings(mesh with { SpectrumSplitting = false }) with
        {
            Tolerance = Math.Min(LoosestTrial, Math.Sqrt(rule.Tolerance) / 20),
            KMesh = rule.IsMolecule ? Int3.One : KMesh.Spanning(Model.Crystal.Cell, TrialSpan),
        };

    /// <summary>What a user must know before trusting a solution.</summary>
    public IEnumerable<string> Warnings(UnitCellSolution solution)
    {
        var heavy = Model.Crystal.Species.Where(ion => ion.IsAllElectron && ion.Valence > HeaviestLightAtom);
        var relativity = heavy.Select(ion =>
            $"{ion.Symbol} is solved without relativity, which a pseudopotential for it most likely has"
        );
        return rule.IsMolecule ? relativity.Concat(MoleculeWarnings(solution)) : relativity;
    }

    private IEnumerable<string> MoleculeWarnings(UnitCellSolution solution)
    {
        if (solution.Entropy > 0.5)
        {
            yield return "the highest level is partly filled, and qcdft has no spin; "
                + "a magnetic state would be lower";
        }

        double vacuumOccupation = new FermiDirac(solution.FermiLevel, Model.Smearing).Occupation(0);
        if (vacuumOccupation > 1e-6)
        {
            yield return "at this smearing some electrons are unbound, so the result depends on "
                + "numerics.vacuum; use less smearing";
        }

        double highestFilled = solution.Mesh!.Levels.SkipLast(1).DefaultIfEmpty(solution.FermiLevel).Last();
        double decay = Math.Sqrt(2 * Math.Max(0, -highestFilled));
        double surfaceError = TailPrefactor * Math.Exp(-2 * decay * rule.Vacuum);
        if (surfaceError > rule.Tolerance * Model.Crystal.Atoms.Length)
        {
            yield return "the highest electrons are loosely bound, and may feel the mesh's surface "
                + $"{rule.Vacuum:0.#} bohr away; raise numerics.vacuum to test that";
        }
    }

    private Int3 PictureGrid(FiniteElementSettings mesh)
    {
        double Points(int axis) => mesh.Extent[axis] * Model.Crystal.Cell[axis].Length / PictureStep;
        return Vec3.Of(axis => Math.Min(MostPicturePoints, Points(axis))).Ceiling();
    }
}
