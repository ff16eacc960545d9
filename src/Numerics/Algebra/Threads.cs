using System.Runtime.ExceptionServices;

namespace Dft.Numerics.Algebra;

/// <summary>
/// Parallel loops. They run on the caller's task scheduler, so that whoever hosts the numerics sets the
/// number of threads.
/// </summary>
internal static class Threads
{
    /// <summary>
    /// Calls <paramref name="body"/> for each index from 0 to count − 1. The iterations must be independent:
    /// no result may depend on which thread runs which.
    /// </summary>
    public static void For(int count, Action<int> body)
    {
        if (count == 1)
        {
            body(0);
            return;
        }

        try
        {
            var options = new ParallelOptions { TaskScheduler = TaskScheduler.Current };
            Parallel.For(0, count, options, body);
        }
        catch (AggregateException failures)
        {
            // The caller sees the same exception as it would from a plain loop.
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }

    /// <summary>Cuts the indices from 0 to count − 1 into ranges, which are run in parallel.</summary>
    /// <param name="count">The number of indices.</param>
    /// <param name="size">The length of each range. The last may be shorter.</param>
    /// <param name="body">Is called with a range's first index, and with the index after its last.</param>
    public static void ForRanges(int count, int size, Action<int, int> body)
    {
        int ranges = (count + size - 1) / size;
        For(ranges, range => body(range * size, Math.Min(count, (range + 1) * size)));
    }

    /// <summary>The results of <paramref name="body"/> for each index from 0 to count − 1.</summary>
    public static T[] Map<T>(int count, Func<int, T> body)
    {
        var results = new T[count];
        For(count, i => results[i] = body(i));
        return results;
    }
}
