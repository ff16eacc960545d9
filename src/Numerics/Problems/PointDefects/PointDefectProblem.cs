using Dft.Numerics.Corrector;
using Dft.Numerics.Energies;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Problems.PointDefects;

/// <summary>Vacancies, solutes and interstitials in a crystal, by any method.</summary>
internal abstract record PointDefectProblem(Model Model, ImmutableArray<PointDefect> Defects)
    : GridProblem(Model)
{
    /// <summary>Those that the user gave. Each holds at any smearing.</summary>
    public ImmutableDictionary<Ion, double> ChemicalPotentials { get; init; } =
        ImmutableDictionary<Ion, double>.Empty;

    public IEnumerable<Ion> Solutes => Defects.Select(defect => defect.Solute).OfType<Ion>();

    /// <summary>The atoms that the defects add, less those that they remove.</summary>
    public int AtomsAdded => Defects.Sum(defect => defect.AtomsAdded);

    protected override int OriginAtom => Defects.IsEmpty ? 0 : Defects[0].Site.Basis;

    /// <summary>
    /// Σ μ ΔN, the free energy that the defects' atoms take from their reservoirs. A formation energy is the
    /// change of free energy less this. Unless the user gave μ, it is the bulk's free energy for the host of
    /// an elemental crystal, and zero for a solute.
    /// </summary>
    public Thermal ReservoirEnergy(Thermal bulkFreeEnergyPerAtom)
    {
        Thermal ChemicalPotential(Ion ion)
        {
            if (ChemicalPotentials.TryGetValue(ion, out double given))
                return new Thermal(given, Slope: 0);

            return Model.Crystal.Species.All(host => host == ion) ? bulkFreeEnergyPerAtom : default;
        }

        var exchanges = Defects.SelectMany(defect => defect.Exchanges(Model.Crystal));
        return Thermal.Sum(exchanges.Select(exchange => exchange.Sign * ChemicalPotential(exchange.Ion)));
    }
}
