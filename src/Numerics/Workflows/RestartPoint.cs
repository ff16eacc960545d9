namespace Dft.Numerics.Workflows;

/// <summary>
/// Where a relaxation has got to, in terms that do not depend on the method. Checkpoints hold it, so that a
/// later build with another method can go on from there. Its saved form is therefore fixed.
/// </summary>
/// <param name="Relaxation">Names the relaxation within its job.</param>
/// <param name="Sites">Those of the moving atoms, in units of the host's cell.</param>
/// <param name="Displacements">From those sites, Cartesian.</param>
/// <param name="Grid">The counts of the points on which the potential is given.</param>
/// <param name="Potential">
/// The corrector's; or, at full resolution, the whole and then the Fermi level.
/// </param>
internal sealed record RestartPoint(
    string Relaxation,
    Vec3[] Sites,
    Vec3[] Displacements,
    Int3 Grid,
    double[] Potential
)
{
    private const string Kind = "restart point 1";

    /// <summary>Two sites are the same if they are this near, in units of the cell.</summary>
    private const double SiteTolerance = 1e-3;

    public static RestartPoint? From(SavedState? state)
    {
        if (state?.Kind != Kind)
            return null;

        return new RestartPoint(
            state.Texts("relaxation")[0],
            state.Vectors("sites"),
            state.Vectors("displacements"),
            state.Vectors("grid")[0].Round(),
            state.Numbers("potential")
        );
    }

    public SavedState Saved()
    {
        var state = new SavedState(Kind);
        state.PutTexts("relaxation", [Relaxation]);
        state.PutVectors("sites", Sites);
        state.PutVectors("displacements", Displacements);
        state.PutVectors("grid", [Grid]);
        state.Put("potential", Potential);
        return state;
    }

    /// <summary>The displacement of the atom on a site, or null if that atom did not move.</summary>
    public Vec3? DisplacementAt(Vec3 site)
    {
        int index = Array.FindIndex(Sites, known => (known - site).MaxAbs < SiteTolerance);
        return index < 0 ? null : Displacements[index];
    }
}
