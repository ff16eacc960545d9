namespace Dft.Numerics.Workflows;

/// <summary>A calculation that needs no other's result, and its memory in this process.</summary>
internal sealed record IndependentTask<TResult>(double Bytes, Func<Task<TResult>> Run);

/// <summary>
/// Runs a job's independent calculations side by side: as many as the workers have use for, and as this
/// process has the memory for. How many that is changes no result. Each running calculation holds a place.
/// One that waits for others lends them its own, so they can always go on.
/// </summary>
/// <param name="job">The job's first strand.</param>
/// <param name="spareBytes">The memory that calculations may take, beyond that of one.</param>
internal sealed class SideBySide(IStrand job, double spareBytes)
{
    private readonly Lock gate = new();

    /// <summary>The job itself holds the first.</summary>
    private int placesTaken = 1;

    private double bytesTaken;

    /// <summary>The tasks' results, in their order. If one throws, no more are started.</summary>
    public async Task<TResult[]> Run<TResult>(IEnumerable<IndependentTask<TResult>> tasks)
    {
        List<Task<TResult>> started = [];
        List<Task> running = [];
        Task inCallersPlace = Task.CompletedTask;

        async Task<Task<TResult>> StartOnceThereIsRoom(IndependentTask<TResult> task)
        {
            while (true)
            {
                await RemoveFinished(running);
                if (inCallersPlace.IsCompletedSuccessfully)
                {
                    Task<TResult> run = Start(task);
                    inCallersPlace = run;
                    return run;
                }

                if (TryTakePlace(task.Bytes, out Task vacancy))
                    return RunAndGiveBackPlace(task);

                await Task.WhenAny([.. running, vacancy]);
            }
        }

        foreach (var task in tasks)
        {
            started.Add(await StartOnceThereIsRoom(task));
            running.Add(started[^1]);
        }

        while (running.Count > 0)
        {
            await Task.WhenAny(running);
            await RemoveFinished(running);
        }

        return await Task.WhenAll(started);
    }

    /// <summary>It starts on another of the caller's threads, so the caller can start the next.</summary>
    private static Task<TResult> Start<TResult>(IndependentTask<TResult> task) =>
        Task.Factory.StartNew(task.Run, default, TaskCreationOptions.None, TaskScheduler.Current).Unwrap();

    /// <summary>Takes the finished tasks off a list, and throws what any of them threw.</summary>
    private static async Task RemoveFinished(List<Task> tasks)
    {
        foreach (Task finished in tasks.FindAll(task => task.IsCompleted))
        {
            await finished;
            tasks.Remove(finished);
        }
    }

    private async Task<TResult> RunAndGiveBackPlace<TResult>(IndependentTask<TResult> task)
    {
        try
        {
            return await Start(task);
        }
        finally
        {
            lock (gate)
            {
                placesTaken--;
                bytesTaken -= task.Bytes;
            }
        }
    }

    /// <param name="bytes">What the calculation needs.</param>
    /// <param name="vacancy">Completes if more workers come, and they are all that is lacking.</param>
    private bool TryTakePlace(double bytes, out Task vacancy)
    {
        lock (gate)
        {
            bool fits = bytesTaken + bytes <= spareBytes;
            vacancy = fits ? job.WhenWorkersCanServeMoreThan(placesTaken) : new TaskCompletionSource().Task;
            if (!vacancy.IsCompleted)
                return false;

            placesTaken++;
            bytesTaken += bytes;
            return true;
        }
    }
}
