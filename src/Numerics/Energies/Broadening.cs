namespace Dft.Numerics.Energies;

/// <summary>The shapes that the step in occupation at the Fermi level can have.</summary>
internal enum StepShape
{
    /// <summary>Electrons at a temperature.</summary>
    FermiDirac,

    /// <summary>The ground state, by a narrow step of Methfessel and Paxton's first order.</summary>
    MethfesselPaxton,

    /// <summary>
    /// The ground state, by a wide step of a high order. It leaves the density matrix as it is up to some
    /// distance, and then ends it quickly.
    /// </summary>
    ShortRanged,
}

/// <summary>The step in occupation, before its Fermi level is known.</summary>
/// <param name="Shape">Its shape.</param>
/// <param name="Width">In hartree. For Fermi and Dirac's it is kT.</param>
internal readonly record struct Broadening(StepShape Shape, double Width)
{
    /// <summary>A level with a smaller occupation counts as empty.</summary>
    public const double EmptyOccupation = 1e-7;

    /// <summary>
    /// A higher order leaves more of the density matrix as it is, but rings further above the Fermi level.
    /// </summary>
    private const int ShortRangedOrder = 4;

    /// <summary>How far above the Fermi level the occupation falls to 10⁻⁷.</summary>
    public double Reach => Width * (IsThermal ? -Math.Log(EmptyOccupation) : MethfesselPaxton.Reach(Order));

    /// <summary>
    /// A Fermi-Dirac σ that damps the density matrix over about the same distance, for models that need one.
    /// </summary>
    public double SimilarSmearing => Shape == StepShape.ShortRanged ? Width / 8 : Width;

    public bool IsThermal => Shape == StepShape.FermiDirac;

    private int Order => Shape == StepShape.ShortRanged ? ShortRangedOrder : 1;

    public IStatistics At(double fermiLevel) =>
        IsThermal ? new FermiDirac(fermiLevel, Width) : new MethfesselPaxton(fermiLevel, Width, Order);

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
            : MethfesselPaxton.WithElectrons(electrons, Width, Order, trace, lowest, highest);
}
