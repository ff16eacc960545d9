namespace Dft.Numerics.Potentials;

/// <summary>
/// A species and its norm-conserving pseudopotential (the paper, §3.3). Two ions are the same species only if
/// they are the same object.
/// </summary>
/// <param name="symbol">The chemical symbol.</param>
/// <param name="local">The local potential, whose charge is the valence.</param>
internal sealed class Ion(string symbol, FormFactor local)
{
    public string Symbol => symbol;

    /// <summary>The local part of the potential.</summary>
    public FormFactor Local => local;

    /// <summary>The ion's charge, which is the number of electrons that a neutral atom brings.</summary>
    public double Valence => local.Charge;

    /// <summary>
    /// The model core density of a non-linear core correction, if there is one. The exchange-correlation
    /// functional sees it beside the valence electrons' density.
    /// </summary>
    public FormFactor? Core { get; init; }

    /// <summary>The non-local part of the potential.</summary>
    public ImmutableArray<Projector> Projectors { get; init; } = [];

    public bool IsNonlocal => !Projectors.IsEmpty;

    /// <summary>
    /// Whether it is a bare nucleus, whose valence is its atomic number. Only finite elements resolve one.
    /// </summary>
    public bool IsAllElectron { get; init; }

    /// <summary>A bare nucleus, with the potential −Z/r.</summary>
    public static Ion AllElectron(string symbol, int atomicNumber)
    {
        var coulomb = FormFactor.FromShortRangePart(atomicNumber, _ => 0);
        return new Ion(symbol, coulomb) { IsAllElectron = true };
    }
}
