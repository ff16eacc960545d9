using Dft.Numerics.Crystals;
using Dft.Numerics.Inputs;

namespace Dft.Numerics.Bulk;

/// <summary>A solver that gives a perfect crystal's stress, for its lattice and elastic constants.</summary>
internal interface IOrbitalMethod
{
    /// <summary>
    /// The model in some cell of its crystal, without overrides that hold only in the job's cell.
    /// </summary>
    Model InCell(Model model, Crystal cell);

    /// <summary>Chooses the settings of a model's cell, which may take trial calculations.</summary>
    Task<BulkCell> Prepare(CellSolver solver, Model model, bool relax);

    /// <summary>An estimate of the work of some solves of a model's cell, in stencil operations.</summary>
    double Work(Model model, int solves);
}
