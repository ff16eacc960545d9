using Dft.Numerics.Energies;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Generation;

/// <summary>
/// What the <see cref="Generator"/> makes. Every table is at multiples of <see cref="Projector.Step"/>.
/// </summary>
internal sealed record GeneratedPotential
{
    /// <summary>The tables reach 15 bohr, which holds nearly all of the widest orbital.</summary>
    public const int TableLength = 1501;

    public required Recipe Recipe { get; init; }

    public required Functional Functional { get; init; }

    /// <summary>The ion's local potential, which ends as −Z/r.</summary>
    public required ImmutableArray<double> Local { get; init; }

    /// <summary>Two for each angular momentum, from l = 0. Those of one l are orthonormal.</summary>
    public required ImmutableArray<Projector> Projectors { get; init; }

    /// <summary>The model core's density. It is empty if there is no core.</summary>
    public required ImmutableArray<double> Core { get; init; }

    /// <summary>r φ for each of the recipe's valence shells. Other codes start from them.</summary>
    public required ImmutableArray<ImmutableArray<double>> Orbitals { get; init; }

    /// <summary>What the <see cref="GhostTest"/> found.</summary>
    public required ImmutableArray<LevelPair> Levels { get; init; }

    /// <summary>A new species with this potential.</summary>
    public Ion ToIon()
    {
        static FormFactor Transform(double charge, ImmutableArray<double> table) =>
            FormFactor.FromRadialTable(charge, Projector.Step, table[..Projector.MostValues]);

        return new Ion(Recipe.Symbol, Transform(Recipe.ValenceElectrons, Local))
        {
            Core = Core.IsEmpty ? null : Transform(charge: 0, Core),
            Projectors = Projectors,
        };
    }
}
