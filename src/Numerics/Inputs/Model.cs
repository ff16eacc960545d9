using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;

namespace Dft.Numerics.Inputs;

/// <summary>
/// The host crystal, the theory of its electrons, and how accurately to solve it. Every kind of problem
/// starts from one of these. All values are in atomic units.
/// </summary>
/// <param name="Crystal">The perfect crystal, before any strain.</param>
/// <param name="Smearing">The Fermi-Dirac σ, which is kT. Zero asks for the ground state.</param>
internal sealed record Model(Crystal Crystal, double Smearing)
{
    public Functional Functional { get; init; }

    /// <summary>The far field takes each position x to <c>x * (1 + Strain)</c>.</summary>
    public Mat3 Strain { get; init; }

    public Accuracy Accuracy { get; init; } = Accuracy.Normal;

    public Overrides Overrides { get; init; } = new();

    public bool IsGroundState => Smearing == 0;

    /// <summary>The step in occupation that the k-point solver uses.</summary>
    public Broadening Broadening =>
        IsGroundState
            ? new Broadening(StepShape.MethfesselPaxton, Accuracy.StepWidth)
            : new Broadening(StepShape.FermiDirac, Smearing);

    public Mat3 Deformation => Mat3.Identity + Strain;

    /// <summary>k_F of a uniform gas at the crystal's mean density.</summary>
    public double FermiWavenumber => ElectronGas.FermiWavenumber(Crystal.MeanDensity);

    /// <summary>Compares the crystals atom by atom, which a record's own equality does not.</summary>
    public bool IsSameAs(Model other) =>
        Crystal.Cell == other.Crystal.Cell
        && Crystal.Atoms.SequenceEqual(other.Crystal.Atoms)
        && other == this with { Crystal = other.Crystal };
}
