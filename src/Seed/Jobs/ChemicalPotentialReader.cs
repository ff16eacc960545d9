using Dft.Numerics.Potentials;
using Dft.Numerics.Problems.PointDefects;
using Dft.Seed.Files;

namespace Dft.Seed.Jobs;

/// <summary>Reads crystal.chemical_potentials, which the formation energy of point defects needs.</summary>
internal static class ChemicalPotentialReader
{
    private const string Key = "chemical_potentials";

    public static ImmutableDictionary<Ion, double> Read(
        JobTable crystal,
        IEnumerable<PotentialSource> potentials
    )
    {
        var table = crystal.Table(Key);
        var given = ImmutableDictionary.CreateBuilder<Ion, double>();
        foreach (string element in table.Keys)
        {
            string? symbol = ChemicalElements.Symbol(element);
            var source = potentials.FirstOrDefault(source => source.Ion.Symbol == symbol)
                ?? throw table.Refusal(element, $"the job has no {element} atom");
            given[source.Ion] = table.Quantity(element, Units.Energy, "-1e4 Ha", "1e4 Ha")!.Value;
        }

        return given.ToImmutable();
    }

    /// <summary>
    /// An elemental crystal is the reservoir of its own atoms. A compound is not, so the user must give the
    /// chemical potential of each of its elements whose number of atoms changes.
    /// </summary>
    public static void CheckNoneIsMissing(JobTable crystal, PointDefectProblem problem)
    {
        var host = problem.Model.Crystal;
        if (host.Species.Count() == 1)
            return;

        var exchanges = problem.Defects.SelectMany(defect => defect.Exchanges(host));
        foreach (var ion in host.Species)
        {
            var atomsAdded = exchanges.Where(exchange => exchange.Ion == ion).Sum(exchange => exchange.Sign);
            if (atomsAdded != 0 && !problem.ChemicalPotentials.ContainsKey(ion))
            {
                throw crystal.Refusal(
                    Key,
                    $"a formation energy in a compound needs the chemical potential of {ion.Symbol}, "
                        + "such as its pure crystal's freeEnergyPerAtomEv; "
                        + $"add it, as in {Key} = {{ {ion.Symbol} = \"-24.5 eV\" }}"
                );
            }
        }
    }
}
