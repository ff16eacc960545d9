using Dft.Numerics;
using Dft.Numerics.Algebra;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Potentials;
using Dft.Numerics.Studies;

namespace Dft.Seed.Jobs;

/// <summary>Reads the point defects of [[defects]], and the chemical potentials that their formation energy needs. A void or a loop becomes its vacancies.</summary>
internal static class DefectReader
{
    public const int MostShells = 100;

    private const double SiteTolerance = 0.01;
    private const double FurthestSite = 1000;

    /// <summary>In bohr. An interstitial that is nearer to an atom is a slip of the pen.</summary>
    private const double ClosestApproach = 1.5;

    public static string TypeOf(JobTable table) =>
        table.Choice("type", "vacancy", "substitution", "interstitial", "void", "loop", "dislocation", "fault") ?? throw table.Missing("type", "\"vacancy\"");

    public static ImmutableArray<PointDefect> Read(JobTable job, Crystal host, bool guessed, Int3? repeat, PotentialCatalog shelf)
    {
        var (defects, taken) = (new List<(PointDefect Defect, JobTable Table)>(), new Dictionary<Site, int>());
        foreach (var (index, table) in job.Tables("defects").Index())
        {
            foreach (var defect in Entry(table, host, guessed, defects.Count == 0 ? null : defects[0].Defect.Site, shelf))
            {
                var folded = repeat is { } cells ? defect.Site with { Cell = Int3.Of(axis => Int3.Wrap(defect.Site.Cell[axis], cells[axis])) } : defect.Site;
                if (!taken.TryAdd(folded, index + 1)) throw table.Refusal("site", $"is the site of defect {taken[folded]}, or its periodic image; remove one of them");
                if (defects.Count == Limits.Defects) throw job.Refusal("defects", $"there are more than the limit of {Limits.Defects}");
                defects.Add((defect, table));
            }
        }

        CheckRoom(defects, host, repeat);
        return repeat?.Product * host.Atoms.Length == -defects.Sum(entry => entry.Defect.AtomsAdded)
            ? throw job.Refusal("defects", "the vacancies leave no atom in the supercell; enlarge domain.repeat") : [.. defects.Select(entry => entry.Defect)];
    }

    /// <summary>Whether an interstitial has taken the place of a removed atom, as in a dumbbell, so that it could not stand alone.</summary>
    public static bool SharesASite(Crystal host, ImmutableArray<PointDefect> defects) => defects.Any(defect => defect.Site.IsInterstitial
        && (defect.Site.Offset * host.Cell).Length < 0.55 * host.NearestNeighbourDistance && defects.Contains(new(defect.Site with { Offset = default }, null)));

    public static ImmutableDictionary<Ion, double> ChemicalPotentials(JobTable crystal, Crystal host, ImmutableArray<PointDefect> defects, PotentialCatalog shelf)
    {
        var table = crystal.Table("chemical_potentials");
        var given = ImmutableDictionary.CreateBuilder<Ion, double>();
        foreach (string key in table.Keys)
        {
            var ion = shelf.Sources.Select(source => source.Ion).FirstOrDefault(ion => ion.Symbol == Files.ChemicalElements.Symbol(key))
                ?? throw table.Refusal(key, $"the job has no {key} atom");
            given[ion] = table.Quantity(key, Units.Energy, "-1e4 Ha", "1e4 Ha")!.Value;
        }

        var exchanged = host.Species.Where(ion => defects.SelectMany(defect => defect.Exchanges(host)).Where(change => change.Ion == ion).Sum(change => change.Sign) != 0);
        if (host.Species.Count() > 1 && exchanged.FirstOrDefault(ion => !given.ContainsKey(ion)) is { } missing)
        {
            throw crystal.Refusal("chemical_potentials", $"a formation energy in a compound needs the chemical potential of {missing.Symbol}, such as its pure crystal's "
                + $"freeEnergyPerAtomEv; add it, as in chemical_potentials = {{ {missing.Symbol} = \"-24.5 eV\" }}");
        }

        return given.ToImmutable();
    }

    private static IEnumerable<PointDefect> Entry(JobTable table, Crystal host, bool guessed, Site? first, PotentialCatalog shelf)
    {
        string type = TypeOf(table);
        Vec3 Position() => table.Vector("site", FurthestSite) ?? throw table.Missing("site", "[0, 0, 0]");
        Ion Solute() => shelf.For(table.Text("element") ?? throw table.Missing("element", "\"Al\""), table, "element");
        Site OnAtom(Vec3 position) => Site.At(host, position, SiteTolerance) ?? throw table.Refusal("site",
            $"no atom is within {SiteTolerance} of {position}; the nearest is at {Site.At(host, position, 1)!.Value.In(host)}, in units of the cell's vectors");
        Site Named()
        {
            if (table.Count("shell", 1, MostShells) is not { } shell) return OnAtom(Position());
            table.Forbid("cannot go with shell; remove one of them", "site");
            return NeighbourShell.Around(host, first?.In(host) ?? throw table.Refusal("shell", "counts from the first defect, which needs a site"), (int)shell)[^1].Site;
        }

        switch (type)
        {
            case "vacancy":
                table.Forbid("a vacancy has no element; remove it, or use type = \"substitution\"", "element");
                table.Allow("a vacancy", "type", "site", "shell");
                return [new(Named(), null)];
            case "substitution":
                table.Allow("a substitution", "type", "site", "shell", "element");
                var (site, solute) = (Named(), Solute());
                return solute == host.Atoms[site.Basis].Ion ? throw table.Refusal("element", $"the site holds {solute.Symbol} already") : [new(site, solute)];
            case "interstitial":
                table.Allow("an interstitial", "type", "site", "element");
                return Site.At(host, Position(), SiteTolerance) is null ? [new(Site.Beside(host, Position()), Solute())]
                    : throw table.Refusal("site", "is an atom's; an interstitial lies between them");
        }

        table.Allow($"a {type}", type == "void" ? ["type", "site", "radius"] : ["type", "site", "radius", "plane"]);
        if (guessed) throw table.Refusal("radius", "needs a lattice of known size; give the lattice constants under [crystal]");
        double radius = table.Quantity("radius", Units.Length, "1 bohr", "100 bohr") ?? throw table.Missing("radius", "\"0.5 nm\"");
        var normal = type == "void" ? default : (ExtendedDefectReader.Plane(table, host) * host.Cell.Dual).Unit;
        var centre = Site.At(host, Position(), SiteTolerance)?.In(host) ?? Position();

        // A radius that was meant to equal a spacing may have been rounded down.
        PointDefect[] vacancies = [.. Site.Around(host, centre, 1.001 * radius).Where(atom => Math.Abs(atom.Arm.Dot(normal)) < 0.1).Select(atom => new PointDefect(atom.Site, null))];
        return vacancies.Length > 0 ? vacancies : throw table.Refusal("radius", type == "void" ? "holds no atom" : "holds no atom; site must lie in a layer of them");
    }

    private static void CheckRoom(List<(PointDefect Defect, JobTable Table)> defects, Crystal host, Int3? repeat)
    {
        var (interstitials, images) = (defects.FindAll(entry => entry.Defect.Site.IsInterstitial), repeat is { } cells ? new Lattice(Mat3.Diagonal(cells) * host.Cell) : null);
        double Distance(Site a, Site b) => images?.Distance((a.In(host) - b.In(host)).Over(repeat!.Value)) ?? ((a.In(host) - b.In(host)) * host.Cell).Length;
        foreach (var (i, ((site, _), table)) in interstitials.Index())
        {
            var home = site with { Offset = default };
            bool crowded = (Distance(site, home) < ClosestApproach && !defects.Exists(other => other.Defect.Solute is null && Distance(other.Defect.Site, home) < 1e-3))
                || interstitials.Take(i).Any(other => Distance(other.Defect.Site, site) < ClosestApproach);
            if (crowded) throw table.Refusal("site", $"is within {ClosestApproach} bohr of another atom; move it, or make that site a vacancy");
        }
    }
}
