using System.Runtime.ExceptionServices;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>
/// The one thread that touches a radio in real time. It keeps the stream flowing whether or not there are rounds to
/// play, so that nothing else the computation point does can make the device overflow.
/// </summary>
internal sealed class RadioThread : IDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly Thread thread;
    private volatile ExceptionDispatchInfo? failure;

    /// <param name="wake">Called when a round has been played, or the radio has failed.</param>
    public RadioThread(RoundRadio radio, Action wake)
    {
        GcSchedule.Settle();
        InstructionSet set = Lanes.Active;
        thread = new Thread(() => Serve(radio, wake, set)) { Name = "radio", Priority = ThreadPriority.Highest };
        thread.Start();
    }

    public void ThrowIfFailed() => failure?.Throw();

    public void Dispose()
    {
        stop.Cancel();
        thread.Join();
        stop.Dispose();
    }

    private void Serve(RoundRadio radio, Action wake, InstructionSet set)
    {
        using Lanes.Forced likeTheCaller = Lanes.Force(set);
        try
        {
            for (var priority = new RealTimePriority(); ; priority.Watch())
            {
                if (radio.Step(stop.Token))
                    wake();
            }
        }
        catch (Exception error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
            wake();
        }
    }
}
