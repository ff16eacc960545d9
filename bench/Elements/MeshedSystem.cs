using Dft.Numerics.Crystals;
using Dft.Numerics.FiniteElements;
using Dft.Numerics.FiniteElements.Adaptivity;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;
using Dft.Seed;

namespace Dft.Bench.Elements;

/// <summary>A crystal or a molecule, solved in this process on meshes that a benchmark picks.</summary>
internal sealed record MeshedSystem(Model Model, bool IsMolecule)
{
    /// <summary>The edge in bohr of the cell in which a molecule's positions are given.</summary>
    private const double FrameEdge = 1024;

    /// <summary>
    /// The energy is second order in the residual, so a loose loop gives it to under a microhartree.
    /// </summary>
    private const double ScfTolerance = 1e-4;

    public int AtomCount => Model.Crystal.Atoms.Length;

    /// <param name="atoms">From <see cref="AtomAt"/>.</param>
    /// <param name="smearingEv">The Fermi-Dirac kT.</param>
    public static MeshedSystem Molecule(ImmutableArray<Atom> atoms, double smearingEv = 0.02)
    {
        var frame = new Crystal(FrameEdge * Mat3.Identity, atoms);
        return new MeshedSystem(new Model(frame, smearingEv / Units.EvPerHartree), IsMolecule: true);
    }

    /// <summary>An atom of a molecule, at a position in bohr.</summary>
    public static Atom AtomAt(Ion ion, Vec3 position) => new(ion, position / FrameEdge);

    /// <summary>Four atoms on alternate corners of a cube, whose centre is the origin.</summary>
    public static ImmutableArray<Atom> Tetrahedron(Ion ion, double halfEdge)
    {
        Vec3[] corners = [new Vec3(1, 1, 1), new Vec3(1, -1, -1), new Vec3(-1, 1, -1), new Vec3(-1, -1, 1)];
        return [.. corners.Select(corner => AtomAt(ion, halfEdge * corner))];
    }

    /// <summary>The first mesh that a job with these settings would get.</summary>
    public FiniteElementSettings Mesh(Overrides given) =>
        new MeshRule(Model with { Overrides = given }, IsMolecule).First();

    /// <summary>The same for an order, and a size of element in bohr.</summary>
    public FiniteElementSettings Mesh(int order, double size, bool? enriched = null)
    {
        var given = new Overrides
        {
            ElementOrder = order,
            ElementSize = size,
            Enrichment = enriched,
        };
        return Mesh(given);
    }

    /// <summary>The settings that a job would solve a mesh with.</summary>
    public UnitCellSettings Settings(FiniteElementSettings mesh) =>
        new MeshSolverRule(new MeshRule(Model, IsMolecule)).Settings(mesh);

    public UnitCellSolution Solve(FiniteElementSettings mesh)
    {
        var settings = Settings(mesh) with { Tolerance = ScfTolerance };
        var solution = FiniteElementSolver.Solve(new UnitCellProblem(Model.Crystal, Mat3.Identity, settings));
        if (!solution.Converged)
            throw new InvalidOperationException($"The loop stopped at a residual of {solution.Residual}.");

        return solution;
    }
}
