using Dft.Numerics;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.Dislocations;

namespace Dft.Seed.Jobs;

/// <summary>
/// A run's plan and peak memory, found before any computing. Finding them refuses a job that cannot be run as
/// it was asked for, or that this machine cannot hold.
/// </summary>
internal sealed record Feasibility(Plan Plan, double MemoryBytes)
{
    private const double BytesPerGigabyte = 1e9;

    /// <summary>One for each of the job's problems.</summary>
    public static ImmutableArray<Feasibility> Of(Job job, bool overNetwork = false)
    {
        Feasibility OfRun(Problem problem, int run) =>
            job.Sweep.NamingRunInErrors(run, () => Of(job, problem, overNetwork));

        return [.. job.Problems.Select(OfRun)];
    }

    private static Feasibility Of(Job job, Problem problem, bool overNetwork)
    {
        try
        {
            // The plan of a mesh checks its size itself, and has its own advice.
            double memory = CostEstimate.Bytes(problem);
            if (problem.Method == Method.FiniteElement)
                return new Feasibility(problem.Plan(), memory);

            // Memory comes first, since even the plan of a job that is far too large may not fit.
            CheckMemory(memory);
            var plan = problem.Plan();
            if (overNetwork)
                CheckCellCanBeSent(plan);

            if (plan is DislocationPlan dislocation)
                CheckCylinderHoldsCore(dislocation);

            return new Feasibility(plan, memory);
        }
        catch (CalculationException refusal)
        {
            string[] sentences = [refusal.Message, .. PotentialAdvice.For(problem, job.Potentials)];
            throw new InputException($"{job.Path}: {string.Join(". ", sentences)}");
        }
    }

    private static void CheckMemory(double needed)
    {
        double available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (needed > available)
        {
            throw new CalculationException(
                $"the job needs about {needed / BytesPerGigabyte:G3} GB, "
                    + $"and this machine has {available / BytesPerGigabyte:G3} GB; "
                    + "use fewer defects, a smaller repeat or resolved radius, "
                    + "a lower accuracy or more smearing"
            );
        }
    }

    private static void CheckCellCanBeSent(Plan plan)
    {
        if (plan.LargestCellPoints > Limits.SentCellPoints)
        {
            throw new CalculationException(
                $"a cell or a sampled region of over {Limits.SentCellPoints} grid points "
                    + "cannot be sent to a worker; run it without --listen"
            );
        }
    }

    private static void CheckCylinderHoldsCore(DislocationPlan plan)
    {
        double least = plan.LeastRadius;
        if (plan.Problem.Radius < least)
        {
            double wholeAngstroms = Math.Ceiling(least * Units.AngstromPerBohr);
            throw new CalculationException(
                "domain.radius must hold the resolved core with room to spare; "
                    + $"raise it to {wholeAngstroms / 10} nm or more"
            );
        }
    }
}
