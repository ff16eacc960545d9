namespace Dft.Numerics.Energies;

/// <summary>The shapes that the step in occupation at the Fermi level can have.</summary>
internal enum StepShape
{
    /// <summary>Electrons at a temperature.</summary>
    FermiDirac,

    /// <summary>The ground state.</summary>
    MethfesselPaxton,
}

/// <summary>The step in occupation, before its Fermi level is known.</summary>
/// <param name="Shape">Its shape.</param>
/// <param name="Width">In hartree. For Fermi and Dirac's it is kT.</param>
internal readonly record struct Broadening(StepShape Shape, double Width)
{
    /// <summary>A level with a smaller occupation counts as empty.</summary>
    public const double EmptyOccupation = 1e-7;

    /// <summary>Methfessel and Paxton's occupation is under 10⁻⁷ from this many widths above μ.</summary>
    private const double GaussianReach = 4.1;

    /// <summary>How far above the Fermi level the occupation falls to 10⁻⁷.</summary>
    public double Reach => IsThermal ? -Math.Log(EmptyOccupation) * Width : GaussianReach * Width;

    public bool IsThermal => Shape == StepShape.FermiDirac;

    public IStatistics At(double fermiLevel) =>
        IsThermal ? new FermiDirac(fermiLevel, Width) : new MethfesselPaxton(fermiLevel, Width);

    /// <summary>The statistics whose Fermi level gives a set of states a given number of electrons.</summary>
    /// <param name="electrons">That number.</param>
    /// <param name="trace">Sums a function of the energy over the states.</param>
    /// <param name="lowest">The bottom of their spectrum.</param>
    /// <param name="highest">Its top.</param>
    public IStatistics WithElectrons(
        double electrons,
        Func<Func<double, double>, double> trace,
        double lowest,
        double highest
    ) =>
        IsThermal
            ? FermiDirac.WithElectrons(electrons, Width, trace, lowest, highest)
            : MethfesselPaxton.WithElectrons(electrons, Width, trace, lowest, highest);
}
