using Dft.Numerics;
using Dft.Numerics.Algebra;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Potentials;

namespace Dft.Seed.Jobs;

/// <summary>Reads [[defects]], and the chemical potentials that their formation energy needs.</summary>
internal static class DefectReader
{
    private const double SiteTolerance = 0.01;
    private const double FurthestSite = 1000;

    public static ImmutableArray<PointDefect> Read(JobTable job, Crystal host, Int3? repeat, PotentialShelf shelf)
    {
        var tables = job.Tables("defects");
        if (tables.Count > Limits.Defects) throw job.Refusal("defects", $"there are more than the limit of {Limits.Defects}");
        var (defects, taken) = (new List<PointDefect>(), new Dictionary<Site, int>());
        foreach (var table in tables)
        {
            bool vacancy = (table.Choice("type", "vacancy", "substitution") ?? throw table.Missing("type", "\"vacancy\"")) == "vacancy";
            var position = Vec3.Unflatten(table.Numbers("site", 3) ?? throw table.Missing("site", "[0, 0, 0]"))[0];
            if (position.MaxAbs > FurthestSite) throw table.Refusal("site", $"is more than {FurthestSite} cells from the origin");
            var site = Site.At(host, position, SiteTolerance) ?? throw table.Refusal("site",
                $"no atom is within {SiteTolerance} of {position}; the nearest is at {Site.At(host, position, 1)!.Value.In(host)}, in units of the cell's vectors");
            var folded = repeat is { } cells ? site with { Cell = Int3.Of(axis => Int3.Wrap(site.Cell[axis], cells[axis])) } : site;
            if (!taken.TryAdd(folded, defects.Count + 1)) throw table.Refusal("site", $"is the site of defect {taken[folded]}, or its periodic image; remove one of them");

            if (vacancy) table.Forbid("a vacancy has no element; remove it, or use type = \"substitution\"", "element");
            var solute = vacancy ? null : shelf.For(table.Text("element") ?? throw table.Missing("element", "\"Al\""), table, "element");
            if (solute == host.Atoms[site.Basis].Ion) throw table.Refusal("element", $"the site holds {solute.Symbol} already");
            defects.Add(new(site, solute));
        }

        return repeat?.Product * host.Atoms.Length == defects.Count(defect => defect.Solute is null)
            ? throw job.Refusal("defects", "the vacancies leave no atom in the supercell; enlarge domain.repeat") : [.. defects];
    }

    public static ImmutableDictionary<Ion, double> ChemicalPotentials(JobTable crystal, Crystal host, ImmutableArray<PointDefect> defects, PotentialShelf shelf)
    {
        var table = crystal.Table("chemical_potentials");
        var given = ImmutableDictionary.CreateBuilder<Ion, double>();
        foreach (string key in table.Keys)
        {
            var ion = shelf.Sources.Select(source => source.Ion).FirstOrDefault(ion => ion.Symbol == Files.ChemicalElements.Symbol(key))
                ?? throw table.Refusal(key, $"the job has no {key} atom");
            given[ion] = table.Quantity(key, Units.Energy, "-1e4 Ha", "1e4 Ha")!.Value;
        }

        var exchanged = host.Species.Where(ion => defects.Count(defect => defect.Solute == ion) != defects.Count(defect => host.Atoms[defect.Site.Basis].Ion == ion));
        if (host.Species.Count() > 1 && exchanged.FirstOrDefault(ion => !given.ContainsKey(ion)) is { } missing)
        {
            throw crystal.Refusal("chemical_potentials", $"a formation energy in a compound needs the chemical potential of {missing.Symbol}, such as its pure crystal's "
                + $"freeEnergyPerAtomEv; add it, as in chemical_potentials = {{ {missing.Symbol} = \"-24.5 eV\" }}");
        }

        return given.ToImmutable();
    }
}
