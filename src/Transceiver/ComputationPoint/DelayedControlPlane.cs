namespace VecComp.Transceiver.ComputationPoint;

/// <summary>
/// Gives a control plane a delay in virtual time. Grants are held for that long, then exchanged while time stands
/// still, and the reports are held for as long again. So a run does not depend on the speed of hosts or network.
/// </summary>
internal sealed class DelayedControlPlane(IControlPlane inner, TimeSpan delay, Func<TimeSpan> now) : IControlPlane
{
    private readonly Queue<(TimeSpan Due, IReadOnlyList<Grant> Grants, Answer Done)> grants = [];
    private readonly Queue<(TimeSpan Due, IReadOnlyList<StatusReport?> Reports, Answer Done)> reports = [];

    public IReadOnlyList<StatusReport?>? Latest => inner.Latest;

    public long ControlBytes => inner.ControlBytes;

    public long ResultBytes => inner.ResultBytes;

    public bool WantsResults => inner.WantsResults;

    public void Publish(byte[] results) => inner.Publish(results);

    public void OnChange(Action wake) => inner.OnChange(wake);

    public bool SkipToNextReading() => inner.SkipToNextReading();

    public Task<IReadOnlyList<StatusReport?>> ExchangeAsync(IReadOnlyList<Grant> grants, CancellationToken cancel)
    {
        var done = new Answer();
        this.grants.Enqueue((now() + delay, grants, done));
        return done.Task;
    }

    /// <summary>Passes on the messages that are due.</summary>
    public void Deliver(CancellationToken cancel)
    {
        for (; grants.TryPeek(out var sent) && sent.Due <= now(); grants.Dequeue())
        {
            Task<IReadOnlyList<StatusReport?>> exchange = inner.ExchangeAsync(sent.Grants, cancel);
            exchange.Wait(cancel);
            reports.Enqueue((sent.Due + delay, exchange.Result, sent.Done));
        }
        for (; reports.TryPeek(out var answered) && answered.Due <= now(); reports.Dequeue())
            answered.Done.SetResult(answered.Reports);
    }

    private sealed class Answer : TaskCompletionSource<IReadOnlyList<StatusReport?>>;
}
