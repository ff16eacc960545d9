using Dft.Numerics.Mechanics;
using Dft.Numerics.Problems;
using Dft.Numerics.Workflows;

namespace Dft.Seed.Reports;

/// <summary>The pictures of the HTML report, with their captions.</summary>
internal static class ReportPictures
{
    /// <summary>The pictures of what a run found. One that did not converge has none.</summary>
    public static IEnumerable<Picture> OfResult(Presenter presenter)
    {
        if (presenter.Run.Result is not { } result)
            return [];

        List<Picture> pictures = [.. presenter.Pictures()];
        if (result.Spectra is { } spectra)
        {
            const string caption = "Each line is the density of states in one atom's volume around a site.";
            pictures.Add(new Picture(Charts.Spectra(spectra), caption));
        }

        if (result.Fields is not { } fields)
            return pictures;

        var plane = presenter.PlaneThrough(fields);
        pictures.Add(OfDensity(plane, fields));
        if (fields.Sampling is { } sampling)
        {
            var atoms = presenter.Run.History.ResolvedAtoms;
            string svg = MeshMaps.Sampling(plane, fields.Grid, sampling, result.Mesh, atoms);
            string meshColour = result.Mesh is null ? "" : " The mesh is grey.";
            string caption = $"The sampling points are blue, and the resolved atoms are orange.{meshColour}";
            pictures.Add(new Picture(svg, caption));
        }

        if (result.Mesh is { } mesh)
            pictures.AddRange(OfMesh(presenter, plane, mesh));

        return pictures;
    }

    /// <summary>The residuals of all the runs, and the forces of the last.</summary>
    public static IEnumerable<Picture> OfConvergence(ImmutableArray<Outcome> runs)
    {
        double[] residuals = [.. runs.SelectMany(run => run.History.Residuals)];
        if (residuals.Length > 0)
        {
            yield return new Picture(
                Charts.Residuals(residuals),
                "This is the residual of the potential at each iteration. "
                    + "It rises whenever the atoms move or another calculation begins."
            );
        }

        var history = runs[^1].History;
        if (!history.Trajectory.IsEmpty)
        {
            const string caption = "This is the largest force on a resolved atom at each step.";
            yield return new Picture(Charts.Forces(history), caption);
        }
    }

    private static Picture OfDensity(MapPlane plane, FieldMap fields)
    {
        if (fields.Corrector is { } corrector)
        {
            return new Picture(
                DensityMaps.Difference(plane, fields.Grid, corrector),
                "This is the corrector on a plane through the defect. "
                    + "The corrector is the electron density less that of the perfect crystal."
            );
        }

        string electrons = fields.Atoms.Species.Any(ion => ion.IsAllElectron) ? "electron" : "valence";
        return new Picture(
            DensityMaps.Density(plane, fields.Grid, fields.Density),
            $"This is the {electrons} density on a plane through the first atom."
        );
    }

    private static IEnumerable<Picture> OfMesh(Presenter presenter, MapPlane plane, MeshSnapshot mesh)
    {
        yield return new Picture(
            MeshMaps.WholeMesh(plane, mesh),
            "This is the mesh in the same plane, out to the specimen's surface. "
                + $"It has {mesh.Nodes.Length:N0} nodes and {mesh.Elements.Length:N0} elements in all."
        );

        string displacements = presenter.DisplacementsInWords;
        var (arrows, magnification) = MeshMaps.Displacements(plane, mesh);
        yield return new Picture(
            arrows,
            $"The arrows show {displacements}, magnified {magnification:N0} times."
        );

        yield return new Picture(
            Charts.Displacements(mesh, node => presenter.DistanceFromDefect(node - plane.Origin)),
            $"The dots show {displacements}, against distance from the defect. The surface is held fixed."
        );
    }
}
