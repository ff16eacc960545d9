namespace Dft.Numerics;

/// <summary>
/// The largest sizes that a job or a message may name. All lie far above any calculation that could finish.
/// </summary>
internal static class Limits
{
    public const int Threads = 1024;
    public const int CellAtoms = 2000;
    public const int NuclearCharge = 86;
    public const int Defects = 10_000;
    public const int StencilOrder = 64;
    public const int QuadratureOrder = 2000;
    public const int AxisPoints = 4096;
    public const long GridPoints = 200_000_000;

    /// <summary>The largest unit cell whose four fields fit one message.</summary>
    public const long SentCellPoints = 1_000_000;

    /// <summary>Radial projectors of one ion.</summary>
    public const int Projectors = 24;

    /// <summary>Bands times grid points, at one k-point.</summary>
    public const double OrbitalValues = 4e9;

    public const long BoxPoints = 30_000_000;
    public const long KPoints = 10_000_000;
    public const double SpecimenAtoms = 1e15;
}
