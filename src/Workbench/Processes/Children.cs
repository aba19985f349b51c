namespace VecComp.Workbench.Processes;

/// <summary>Child processes that fail as a group. Disposing of them leaves none running.</summary>
internal sealed class Children(CancellationToken cancel) : IDisposable
{
    /// <summary>Ctrl-C reaches the whole process group, and a child may end before this process notices.</summary>
    private static readonly TimeSpan SignalDelay = TimeSpan.FromMilliseconds(100);

    private readonly List<Child> all = [];

    /// <summary>What the programs say from now on is an effect of being stopped.</summary>
    public bool Stopping { get => field || cancel.IsCancellationRequested; private set; }

    public Child Start(Launch launch)
    {
        cancel.ThrowIfCancellationRequested();
        all.Add(new Child(launch));
        return all[^1];
    }

    /// <summary>Starts a program. The task ends when a line of its log begins with these words.</summary>
    public Task StartUntil(Launch launch, string words)
    {
        var said = new TaskCompletionSource();
        void Read(string line)
        {
            if (line.StartsWith(words, StringComparison.Ordinal))
                said.TrySetResult();
        }
        Start(launch with { Log = Read });
        return said.Task;
    }

    /// <summary>Waits for something that the programs bring about, unless one of them fails first.</summary>
    public void Await(Task awaited)
    {
        for (List<Child> running = [.. all]; running.Count > 0;)
        {
            int first = Task.WaitAny([.. running.Select(child => child.Ended), awaited], cancel);
            if (first == running.Count)
                return;
            if (!running[first].Succeeded)
            {
                Stopping = true;
                cancel.WaitHandle.WaitOne(SignalDelay);
                cancel.ThrowIfCancellationRequested();
                throw running[first].Failure;
            }
            running.RemoveAt(first);
        }
        if (!awaited.IsCompleted)
            throw new RunException("the programs ended before the run began.");
    }

    public void Dispose()
    {
        Stopping = true;
        all.ForEach(child => child.AskToStop());
        all.ForEach(child => child.Dispose());
    }
}
