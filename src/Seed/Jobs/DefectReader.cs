using Dft.Numerics;
using Dft.Numerics.Algebra;
using Dft.Numerics.Corrector;
using Dft.Numerics.Crystals;
using Dft.Numerics.Potentials;
using Dft.Numerics.Problems.PointDefects;

namespace Dft.Seed.Jobs;

/// <summary>Reads the point defects of [[defects]]. A void or a loop becomes its vacancies.</summary>
/// <param name="host">The perfect crystal.</param>
/// <param name="latticeIsGuess">Whether its lattice constants are still to be found.</param>
/// <param name="potentials">Gives the solutes their ions.</param>
internal sealed class DefectReader(Crystal host, bool latticeIsGuess, PotentialCatalog potentials)
{
    public const int MostShells = 100;

    // Sites are in units of the cell's vectors. One that is within the tolerance of an atom is that atom's.
    private const double SiteTolerance = 0.01;
    private const double FurthestSite = 1000;

    /// <summary>In bohr. An interstitial that is nearer to an atom is taken for a mistake.</summary>
    private const double ClosestApproach = 1.5;

    private static readonly string[] Types =
    [
        "vacancy",
        "substitution",
        "interstitial",
        "void",
        "loop",
        .. ExtendedDefectReader.Types,
    ];

    public static string TypeOf(JobTable entry) =>
        entry.Choice("type", Types) ?? throw entry.Missing("type", "\"vacancy\"");

    /// <summary>The defects, in the supercell of a repeat, or in an endless crystal if it is null.</summary>
    public ImmutableArray<PointDefect> Read(JobTable job, Int3? repeat)
    {
        var geometry = new DefectGeometry(host, repeat);
        var entries = job.Tables("defects");
        List<PointDefect> defects = [];
        Dictionary<Site, int> entryAt = [];
        foreach (var (index, entry) in entries.Index())
        {
            Site? firstSite = defects.Count == 0 ? null : defects[0].Site;
            foreach (var defect in ReadEntry(entry, firstSite))
            {
                var site = geometry.Folded(defect.Site);
                if (!entryAt.TryAdd(site, index))
                {
                    throw entry.Refusal(
                        "site",
                        $"is the site of defect {entryAt[site] + 1}, or its periodic image; "
                            + "remove one of them"
                    );
                }

                if (defects.Count == Limits.Defects)
                    throw job.Refusal("defects", $"there are more than the limit of {Limits.Defects}");

                defects.Add(defect);
            }
        }

        if (geometry.FirstCrowded(defects, ClosestApproach) is { } crowded)
        {
            var entry = entries[entryAt[geometry.Folded(defects[crowded].Site)]];
            throw entry.Refusal(
                "site",
                $"is within {ClosestApproach} bohr of another atom; move it, or make that site a vacancy"
            );
        }

        if (geometry.LeaveNoAtom(defects))
        {
            throw job.Refusal(
                "defects",
                "the vacancies leave no atom in the supercell; enlarge domain.repeat"
            );
        }

        return [.. defects];
    }

    private static Vec3 ReadPosition(JobTable entry) =>
        entry.Vector("site", FurthestSite) ?? throw entry.Missing("site", "[0, 0, 0]");

    /// <summary>Shells count from the first site, which is null while the first entry is read.</summary>
    private ImmutableArray<PointDefect> ReadEntry(JobTable entry, Site? firstSite)
    {
        return TypeOf(entry) switch
        {
            "vacancy" => [ReadVacancy(entry, firstSite)],
            "substitution" => [ReadSubstitution(entry, firstSite)],
            "interstitial" => [ReadInterstitial(entry)],
            "void" => ReadVoid(entry),
            "loop" => ReadLoop(entry),
            var type => throw new NotSupportedException($"The defect \"{type}\" has no reader."),
        };
    }

    private PointDefect ReadVacancy(JobTable entry, Site? firstSite)
    {
        entry.Forbid("a vacancy has no element; remove it, or use type = \"substitution\"", "element");
        entry.Allow("a vacancy", "type", "site", "shell");
        return new PointDefect(ReadAtomSite(entry, firstSite), Solute: null);
    }

    private PointDefect ReadSubstitution(JobTable entry, Site? firstSite)
    {
        entry.Allow("a substitution", "type", "site", "shell", "element");
        var site = ReadAtomSite(entry, firstSite);
        var solute = ReadSolute(entry);
        if (solute == host.Atoms[site.Basis].Ion)
            throw entry.Refusal("element", $"the site holds {solute.Symbol} already");

        return new PointDefect(site, solute);
    }

    private PointDefect ReadInterstitial(JobTable entry)
    {
        entry.Allow("an interstitial", "type", "site", "element");
        var position = ReadPosition(entry);
        if (Site.At(host, position, SiteTolerance) is not null)
            throw entry.Refusal("site", "is an atom's; an interstitial lies between them");

        return new PointDefect(Site.Beside(host, position), ReadSolute(entry));
    }

    private ImmutableArray<PointDefect> ReadVoid(JobTable entry)
    {
        entry.Allow("a void", "type", "site", "radius");
        double radius = ReadRadius(entry);
        var vacancies = VacancyCluster.Void(host, ReadCentre(entry), radius);
        return vacancies.IsEmpty ? throw entry.Refusal("radius", "holds no atom") : vacancies;
    }

    private ImmutableArray<PointDefect> ReadLoop(JobTable entry)
    {
        entry.Allow("a loop", "type", "site", "radius", "plane");
        double radius = ReadRadius(entry);
        var plane = MillerIndices.ReadPlane(entry, host);
        var vacancies = VacancyCluster.Loop(host, ReadCentre(entry), radius, plane);
        if (vacancies.IsEmpty)
            throw entry.Refusal("radius", "holds no atom; site must lie in a layer of them");

        return vacancies;
    }

    /// <summary>The atom that an entry names, by its position or by its neighbour shell.</summary>
    private Site ReadAtomSite(JobTable entry, Site? firstSite)
    {
        if (entry.Count("shell", 1, MostShells) is { } shell)
        {
            entry.Forbid("cannot go with shell; remove one of them", "site");
            var centre = firstSite?.In(host)
                ?? throw entry.Refusal("shell", "counts from the first defect, which needs a site");
            return NeighbourShell.Around(host, centre, (int)shell)[^1].Site;
        }

        var position = ReadPosition(entry);
        if (Site.At(host, position, SiteTolerance) is { } site)
            return site;

        var nearest = Site.At(host, position, 1)!.Value.In(host);
        throw entry.Refusal(
            "site",
            $"no atom is within {SiteTolerance} of {position}; "
                + $"the nearest is at {nearest}, in units of the cell's vectors"
        );
    }

    private Ion ReadSolute(JobTable entry)
    {
        string element = entry.Text("element") ?? throw entry.Missing("element", "\"Al\"");
        return potentials.For(element, entry, "element");
    }

    private double ReadRadius(JobTable entry)
    {
        if (latticeIsGuess)
        {
            throw entry.Refusal(
                "radius",
                "needs a lattice of known size; give the lattice constants under [crystal]"
            );
        }

        return entry.Quantity("radius", Units.Length, "1 bohr", "100 bohr")
            ?? throw entry.Missing("radius", "\"0.5 nm\"");
    }

    /// <summary>The centre of a void or a loop. One that is nearly on an atom is put on it.</summary>
    private Vec3 ReadCentre(JobTable entry)
    {
        var position = ReadPosition(entry);
        return Site.At(host, position, SiteTolerance)?.In(host) ?? position;
    }
}
