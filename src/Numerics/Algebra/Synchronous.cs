namespace Dft.Numerics.Algebra;

/// <summary>
/// The shared loops are asynchronous, because some solvers wait for a cluster. A solver that computes
/// everything itself never waits, so its loop has ended by the time that the task is returned.
/// </summary>
internal static class Synchronous
{
    public static T Result<T>(Task<T> task) =>
        task.IsCompleted
            ? task.GetAwaiter().GetResult()
            : throw new InvalidOperationException("A local calculation waited for something.");
}
