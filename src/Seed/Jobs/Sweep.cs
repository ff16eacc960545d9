using Tomlyn.Model;

namespace Dft.Seed.Jobs;

/// <summary>One run of a sweep: the job with the swept keys set, and their values as text.</summary>
internal sealed record SweepPoint(JobTable Job, ImmutableArray<string> Values);

/// <summary>Reads [sweep]. Its last key changes fastest, and is the plot's axis; a size always comes last, so that each run can go on from the one before.</summary>
internal sealed record Sweep(ImmutableArray<string> Keys, ImmutableArray<SweepPoint> Points)
{
    public const int MostRuns = 200;

    private static readonly string[] DefectKeys = ["shell", "site", "solute", "splitting", "position"];

    public static IEnumerable<string> Sweepable => [.. JobKeys.ByTable["domain"], .. DefectKeys, "smearing", "accuracy", "method", .. JobKeys.ByTable["numerics"]];

    /// <summary>A job without the table is a sweep of no keys and one run.</summary>
    public static Sweep Read(JobTable job)
    {
        var table = job.Table("sweep");
        foreach (string key in table.Keys.Except(Sweepable))
            throw table.Refusal(key, "cannot be swept; " + (JobKeys.Nearest(key, Sweepable) is { } meant ? $"did you mean {meant}?" : $"those that can are {string.Join(", ", Sweepable)}"));
        if (table.Keys.Count() > 2) throw job.Refusal("sweep", "takes one key or two");
        var sweep = new Sweep([], [new(job, [])]);
        foreach (string key in table.Keys.OrderBy(key => key is "atoms" or "radius"))
        {
            object[] values = table.Items(key) is [_, _, ..] given ? given : throw table.Refusal(key, "needs at least two values");
            if ((long)values.Length * sweep.Points.Length > MostRuns) throw table.Refusal(key, $"makes more than the limit of {MostRuns} runs");
            bool ofDefect = DefectKeys.Contains(key) || (key == "radius" && job.Tables("defects") is [.., var last] && last.Text("type")?.Trim().ToLowerInvariant() is "void" or "loop");
            if (ofDefect && job.Tables("defects").Count == 0) throw table.Refusal(key, "changes the last defect, and the job has none");
            string home = ofDefect ? "defects" : JobKeys.ByTable.First(entry => entry.Value.Contains(key)).Key;
            sweep = new(sweep.Keys.Add(key), [.. sweep.Points.SelectMany(point => values.Select(value =>
                new SweepPoint(point.Job.With(home, key == "solute" ? "element" : key, value), point.Values.Add(Spelt(value)))))]);
        }

        return sweep;
    }

    /// <summary>Adds the run's values to a refusal of it.</summary>
    public T Checking<T>(int run, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException refusal) when (!Keys.IsEmpty)
        {
            throw new InputException($"{refusal.Message} (in the sweep's run with {Describe(run)})");
        }
    }

    public string Describe(int run) => string.Join(" and ", Keys.Zip(Points[run].Values, (key, value) => $"{key} = {value}"));

    private static string Spelt(object? value) => value switch
    {
        TomlArray items => $"[{string.Join(", ", items.Select(Spelt))}]",
        bool flag => flag ? "true" : "false",
        _ => $"{value}".Trim(),
    };
}
