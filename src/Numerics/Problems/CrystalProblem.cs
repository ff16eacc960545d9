using Dft.Numerics.Bulk;
using Dft.Numerics.Inputs;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.Problems;

/// <summary>A problem in a crystal, which has a lattice and elastic constants.</summary>
internal abstract record CrystalProblem(Model Model) : Problem(Model)
{
    /// <summary>Whether the model's cell is only a guess, to be replaced by the one without stress.</summary>
    public bool FindLattice { get; init; }

    /// <summary>Whether the user asked for the elastic constants.</summary>
    public bool Elastic { get; init; }

    public virtual bool ReportsElasticity => Elastic;

    /// <summary>Whether the calculation finds the elastic constants, to report them or to use them.</summary>
    public virtual bool NeedsElasticity => ReportsElasticity;

    public CrystalProperties Properties => new(Model, BulkMethod);

    /// <summary>The same for the elastic constants, which may be rougher if they are not reported.</summary>
    public CrystalProperties ElasticProperties =>
        Model.IsGroundState && !ReportsElasticity
            ? new CrystalProperties(Model with { Accuracy = Model.Accuracy.ForFarField() }, BulkMethod)
            : Properties;

    /// <summary>The solver of the lattice and the elastic constants.</summary>
    protected virtual IOrbitalMethod BulkMethod => KPointMethod.Instance;

    /// <summary>The atom of the basis whose lattice holds the nodes of the quasi-continuum mesh.</summary>
    protected virtual int OriginAtom => 0;

    public async Task<CrystalProblem> WithEquilibriumLattice(Workspace workspace)
    {
        var crystal = await Properties.EquilibriumLattice(workspace.Cells);
        return this with { Model = Model with { Crystal = crystal }, FindLattice = false };
    }

    /// <summary>The far field's elastic response. A second call is answered from the job's cache.</summary>
    public Task<Elasticity> FindElasticity(Workspace workspace) =>
        ElasticProperties.Elasticity(workspace.Cells, OriginAtom);

    /// <summary>The same, for a specimen that must come to rest.</summary>
    protected async Task<Elasticity> FindStableElasticity(Workspace workspace)
    {
        var elasticity = await FindElasticity(workspace);
        if (elasticity.IsStable)
            return elasticity;

        throw new NotConvergedException(
            "the crystal is elastically unstable at this strain and smearing, "
                + "so a specimen of it has no relaxed state"
        );
    }
}
