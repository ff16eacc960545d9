using System.Text.Json.Nodes;
using Dft.Numerics.Inputs;
using Dft.Numerics.Workflows;

namespace Dft.Seed.Reports;

/// <summary>
/// The settings that a run used. Each is under its job key and in a job's own spelling, so that it can be
/// pasted back into a job.
/// </summary>
internal static class UsedSettings
{
    public static JsonObject Of(Presenter presenter) =>
        new() { ["electrons"] = ElectronsTable(presenter.Model), ["numerics"] = NumericsTable(presenter) };

    private static JsonObject ElectronsTable(Model model)
    {
        var electrons = new JsonObject();
        electrons.Put("xc", model.Functional.ToString().ToLowerInvariant());
        electrons.Put("smearing", Json.Setting(model.Smearing, "Ha"));
        electrons.Put("accuracy", model.Accuracy.Name);
        return electrons;
    }

    private static JsonObject NumericsTable(Presenter presenter)
    {
        var discretisation = presenter.Run.History.Discretisation;
        var cell = discretisation?.Cell;
        var numerics = new JsonObject();
        presenter.AddGridSettings(numerics, cell);
        if (presenter.HasKMesh)
            numerics.Put("k_mesh", Json.Counts(cell?.KMesh));

        if (discretisation is SampledDiscretisation { Quadrature: var quadrature })
        {
            numerics.Put("box_half_width", Json.Setting(quadrature.BoxHalfWidth, "bohr"));
            numerics.Put("quadrature_order", quadrature.Order);
        }

        var corrector = presenter.CorrectorSettings;
        if (corrector is not null)
        {
            numerics.Put("wide_box_half_width", Json.Setting(corrector.WideBox?.BoxHalfWidth, "bohr"));
            numerics.Put("wide_box_grid", Json.Counts(corrector.WideBox?.CellGrid.Counts));
            numerics.Put("resolved_radius", Json.Setting(corrector.ResolvedRadius, "bohr"));
            numerics.Put("full_radius", Json.Setting(corrector.FullRadius, "bohr"));
            numerics.Put("sampled_radius", Json.Setting(corrector.SampledRadius, "bohr"));
        }

        numerics.Put("coupling_points", presenter.CouplingPoints);
        numerics.Put("scf_tolerance", Json.Setting(corrector?.Tolerance ?? cell?.Tolerance, "Ha"));
        numerics.Put("max_scf_iterations", corrector?.MaxIterations ?? cell?.MaxIterations);
        numerics.Put("symmetry", corrector?.UseSymmetry ?? cell?.UseSymmetry);

        var relaxer = presenter.Run.Problem.Relaxer;
        numerics.Put("force_tolerance", Json.Setting(relaxer.ForceTolerance, "Ha/bohr"));
        numerics.Put("max_relaxation_steps", relaxer.MaxSteps);
        numerics.Put("share_elements", presenter.SharesElements);
        return numerics;
    }
}
