namespace Dft.Numerics.Algebra;

/// <summary>Parallel loops on the caller's task scheduler, so that whoever hosts the numerics sets the number of threads.</summary>
internal static class Threads
{
    /// <summary>The iterations must be independent: no result may depend on which thread runs which.</summary>
    public static void For(int count, Action<int> body)
    {
        if (count == 1)
        {
            body(0);
            return;
        }

        try
        {
            Parallel.For(0, count, new ParallelOptions { TaskScheduler = TaskScheduler.Current }, body);
        }
        catch (AggregateException failures)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }

    /// <summary>Calls <paramref name="body"/> with the start and end of consecutive ranges that cover the count.</summary>
    public static void ForRanges(int count, int size, Action<int, int> body) =>
        For((count + size - 1) / size, i => body(i * size, Math.Min(count, (i + 1) * size)));

    public static T[] Map<T>(int count, Func<int, T> body)
    {
        var results = new T[count];
        For(count, i => results[i] = body(i));
        return results;
    }
}
