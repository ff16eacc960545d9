namespace Dft.Numerics.Inputs;

/// <summary>
/// ℓ = v_F/πσ, the distance over which the density matrix of a metal at smearing σ falls by a factor of e.
/// It sets the size of the k-mesh and of the quadrature's box. See docs/method.md, "How accuracy chooses
/// the settings".
/// </summary>
internal static class ThermalLength
{
    /// <summary>
    /// Electrons count as cold when ℓ passes this many bohr. A quadrature's cost goes as the fourth power
    /// of its box, and from here on a second box on a coarse grid is cheaper than one large box.
    /// </summary>
    public const double Cold = 13;

    /// <summary>0.8 eV, in hartree: the smearing that cold runs are measured from.</summary>
    public const double WarmSmearing = 0.0294;

    /// <summary>However hot the electrons, settings are chosen as if ℓ were this many bohr.</summary>
    private const double Shortest = 4;

    /// <summary>
    /// The ground state's smoothed step, of width w, ends the density matrix over a few v_F/w. That takes the
    /// place of ℓ, divided by this.
    /// </summary>
    private const double LengthsPerStepRange = 2.5;

    public static double Of(Model model) =>
        model.IsGroundState
            ? model.FermiWavenumber / model.Broadening.Width / LengthsPerStepRange
            : At(model, model.Smearing);

    /// <summary>That of a model's electrons at another smearing.</summary>
    public static double At(Model model, double smearing) =>
        Math.Max(Shortest, model.FermiWavenumber / (Math.PI * smearing));

    public static bool IsCold(Model model) => Of(model) > Cold;
}
