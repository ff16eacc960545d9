namespace Dft.Numerics.Potentials;

/// <summary>A species and its norm-conserving pseudopotential. Two ions are the same species only if they are the same object.</summary>
/// <param name="symbol">The chemical symbol.</param>
/// <param name="local">The local potential, whose charge is the valence.</param>
internal sealed class Ion(string symbol, FormFactor local)
{
    public string Symbol => symbol;

    public FormFactor Local => local;

    public double Valence => local.Charge;

    /// <summary>The model core density that the functional sees beside the valence electrons', if there is one.</summary>
    public FormFactor? Core { get; init; }

    public ImmutableArray<Projector> Projectors { get; init; } = [];

    public bool IsNonlocal => !Projectors.IsEmpty;

    /// <summary>Whether it is a bare nucleus, whose valence is its atomic number. Only finite elements resolve one.</summary>
    public bool IsAllElectron { get; init; }

    public static Ion AllElectron(string symbol, int atomicNumber) => new(symbol, FormFactor.FromShortRangePart(atomicNumber, _ => 0)) { IsAllElectron = true };
}
