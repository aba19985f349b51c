using System.Runtime.ExceptionServices;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>
/// The one thread that touches the radio. It plays the rounds that it is handed, and between them keeps a real radio's
/// stream flowing, so that nothing else the computation point does can make the device overflow.
/// </summary>
internal sealed class RadioThread(RoundRadio player, Pace pace)
{
    private readonly object gate = new();
    private Func<CancellationToken, Capture?>? request;
    private Capture? answer;
    private ExceptionDispatchInfo? failure;
    private bool stopping;

    /// <summary>Serves the radio for as long as <paramref name="work"/> runs on the caller's thread.</summary>
    public void During(Action work, CancellationToken cancel)
    {
        (stopping, request, failure) = (false, null, null);
        InstructionSet set = Lanes.Active;
        var thread = new Thread(() => Serve(set, cancel)) { Name = "radio", Priority = ThreadPriority.Highest };
        thread.Start();
        try
        {
            work();
        }
        finally
        {
            Change(() => stopping = true);
            thread.Join();
        }
    }

    /// <summary>As <see cref="RoundRadio.Play"/>. What went wrong on the radio's thread is thrown here.</summary>
    public Capture? Play(long round, SampleBlock block, int samples, bool cfoUnresolved = false) =>
        Ask(cancel => player.Play(round, block, samples, cfoUnresolved, cancel));

    /// <summary>As <see cref="RoundRadio.Pause"/>.</summary>
    public void Pause(double seconds) => Ask(cancel => player.Pause(seconds, cancel));

    private Capture? Ask(Func<CancellationToken, Capture?> work)
    {
        lock (gate)
        {
            request = work;
            Monitor.PulseAll(gate);
            while (request is not null && failure is null)
                Monitor.Wait(gate);
            failure?.Throw();
            return answer;
        }
    }

    private void Serve(InstructionSet set, CancellationToken cancel)
    {
        using Lanes.Forced likeTheCaller = Lanes.Force(set);
        try
        {
            while (AwaitRequest() is { } work)
            {
                answer = work(cancel);
                Change(() => request = null);
            }
        }
        catch (Exception error)
        {
            Change(() => failure = ExceptionDispatchInfo.Capture(error));
        }
    }

    private Func<CancellationToken, Capture?>? AwaitRequest()
    {
        for (; ; player.Idle())
        {
            lock (gate)
            {
                while (pace == Pace.Virtual && request is null && !stopping)
                    Monitor.Wait(gate);
                if (request is not null || stopping)
                    return request;
            }
        }
    }

    private void Change(Action change)
    {
        lock (gate)
        {
            change();
            Monitor.PulseAll(gate);
        }
    }
}
