using Dft.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Inputs;
using Dft.Numerics.Problems;

namespace Dft.Seed.Jobs;

/// <summary>
/// Reads a job whose one defect is a line or a plane. Each kind has a reader derived from this, which reads
/// its entry of [[defects]] when it is made, and a line in <see cref="Kinds"/>.
/// </summary>
internal abstract class ExtendedDefectReader
{
    private static readonly (string Type, Func<JobTable, Crystal, ExtendedDefectReader> Create)[] Kinds =
    [
        ("dislocation", (entry, host) => new DislocationReader(entry, host)),
        ("fault", (entry, host) => new FaultReader(entry, host)),
    ];

    /// <summary>The values of an entry's key "type" that name an extended defect.</summary>
    public static IEnumerable<string> Types => Kinds.Select(kind => kind.Type);

    /// <summary>The reader of a job's extended defect, or null if it has point defects, or none.</summary>
    public static ExtendedDefectReader? For(JobTable job, Crystal host)
    {
        var entries = job.Tables("defects");
        var extended = entries.FirstOrDefault(entry => Types.Contains(DefectReader.TypeOf(entry)));
        if (extended is null)
            return null;

        if (entries.Count > 1)
            throw extended.Refusal("type", "a dislocation or a fault must be the job's only defect");

        try
        {
            string type = DefectReader.TypeOf(extended);
            return Kinds.Single(kind => kind.Type == type).Create(extended, host);
        }
        catch (CalculationException refusal)
        {
            throw job.Refusal("defects[1]", refusal.Message);
        }
    }

    /// <summary>Refuses the job's keys that do not go with the defect, and builds the problem.</summary>
    public abstract Problem Read(JobTable job, Model model, Method method, TaskKeys task, double? radius);

    /// <summary>The error for an extended defect that k-points cannot solve.</summary>
    protected static InputException NeedsQuadrature(JobTable job)
    {
        const string Cause = "\"bloch\" takes no dislocation, and relaxes no fault; use \"gauss\"";
        return job.Table("electrons").Refusal("method", Cause);
    }
}
