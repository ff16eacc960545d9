using Tomlyn.Model;

namespace Dft.Seed.Jobs;

/// <summary>One run of a sweep.</summary>
/// <param name="Job">The job, with the swept keys set.</param>
/// <param name="Values">The value of each swept key, as text.</param>
internal sealed record SweepPoint(JobTable Job, ImmutableArray<string> Values);

/// <summary>The table [sweep], which repeats a job for every combination of some keys' values.</summary>
/// <param name="Keys">
/// The swept keys. The last changes fastest, and is the axis of the plot. A size always comes last, so that
/// each run can start from the one before.
/// </param>
/// <param name="Points">The runs, in order.</param>
internal sealed record Sweep(ImmutableArray<string> Keys, ImmutableArray<SweepPoint> Points)
{
    public const int MostRuns = 200;

    private const int MostKeys = 2;

    /// <summary>The keys that change the job's last defect. "solute" sets its element.</summary>
    private static readonly string[] DefectKeys = ["shell", "site", "solute", "splitting", "position"];

    private static readonly string[] ElectronKeys = ["smearing", "accuracy", "method"];

    public static IEnumerable<string> Sweepable =>
        [.. JobKeys.ByTable["domain"], .. DefectKeys, .. ElectronKeys, .. JobKeys.ByTable["numerics"]];

    /// <summary>A job without the table is a sweep with no keys and one run.</summary>
    public static Sweep Read(JobTable job)
    {
        var table = job.Table("sweep");
        CheckKeysAreSweepable(table);
        if (table.Keys.Count() > MostKeys)
        {
            throw job.Refusal("sweep", "takes one key or two");
        }

        var sweep = new Sweep(Keys: [], Points: [new SweepPoint(job, Values: [])]);
        var sizesLast = table.Keys.OrderBy(key => key is "atoms" or "radius");
        foreach (string key in sizesLast)
        {
            object[] values = table.Items(key) ?? [];
            if (values.Length < 2)
            {
                throw table.Refusal(key, "needs at least two values");
            }

            if ((long)values.Length * sweep.Points.Length > MostRuns)
            {
                throw table.Refusal(key, $"makes more than the limit of {MostRuns} runs");
            }

            sweep = sweep.WithKey(key, TableOf(key, job, table), values);
        }

        return sweep;
    }

    /// <summary>Reads or checks one run. If that is refused, the message gains the run's values.</summary>
    public T NamingRunInErrors<T>(int run, Func<T> read)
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

    /// <summary>A run's values, as in "smearing = 1 eV and atoms = 1000".</summary>
    public string Describe(int run) =>
        string.Join(" and ", Keys.Zip(Points[run].Values, (key, value) => $"{key} = {value}"));

    private static void CheckKeysAreSweepable(JobTable table)
    {
        if (table.Keys.Except(Sweepable).FirstOrDefault() is { } key)
        {
            string advice = JobKeys.Nearest(key, Sweepable) is { } meant
                ? $"did you mean {meant}?"
                : $"those that can are {string.Join(", ", Sweepable)}";
            throw table.Refusal(key, $"cannot be swept; {advice}");
        }
    }

    /// <summary>The name of the job's table in which a swept key is set.</summary>
    private static string TableOf(string key, JobTable job, JobTable sweepTable)
    {
        bool changesDefect = DefectKeys.Contains(key) || (key == "radius" && LastDefectHasRadius(job));
        if (!changesDefect)
        {
            return JobKeys.ByTable.First(table => table.Value.Contains(key)).Key;
        }

        if (job.Tables("defects").Count == 0)
        {
            throw sweepTable.Refusal(key, "changes the last defect, and the job has none");
        }

        return "defects";
    }

    /// <summary>A void and a loop have a radius of their own. Otherwise the radius is the domain's.</summary>
    private static bool LastDefectHasRadius(JobTable job)
    {
        var defects = job.Tables("defects");
        string? type = defects.Count == 0 ? null : defects[^1].Text("type");
        return type?.Trim().ToLowerInvariant() is "void" or "loop";
    }

    /// <summary>This sweep with each of its runs repeated for every value of one more key.</summary>
    private Sweep WithKey(string key, string tableName, object[] values)
    {
        string jobKey = key == "solute" ? "element" : key;
        List<SweepPoint> points = [];
        foreach (var point in Points)
        {
            foreach (object value in values)
            {
                var job = point.Job.With(tableName, jobKey, value);
                points.Add(new SweepPoint(job, point.Values.Add(AsText(value))));
            }
        }

        return new Sweep(Keys.Add(key), [.. points]);
    }

    private static string AsText(object? value)
    {
        return value switch
        {
            TomlArray items => $"[{string.Join(", ", items.Select(AsText))}]",
            bool flag => flag ? "true" : "false",
            _ => $"{value}".Trim(),
        };
    }
}
