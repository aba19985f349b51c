using System.Diagnostics;
using System.Runtime.ExceptionServices;
using VecComp.Radio;

namespace VecComp.Transceiver.Node;

/// <summary>
/// The radio's thread. Once this is disposed of, the node sends nothing more and the radio is free to close.
/// </summary>
internal sealed class RadioListener : IDisposable
{
    /// <summary>A simulated radio rests between rounds, so time alone does not show a stall.</summary>
    private const int StalledRounds = 3;

    private static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(100);

    private readonly SensorNode node;
    private readonly CancellationTokenSource ended;
    private readonly Thread thread;
    private volatile ExceptionDispatchInfo? failure;
    private volatile bool receiving;
    private int roundsWithoutSamples;

    public RadioListener(SensorNode node, bool realTime, CancellationToken cancel)
    {
        (this.node, ended) = (node, CancellationTokenSource.CreateLinkedTokenSource(cancel));
        thread = new Thread(() => Listen(realTime ? new RealTimePriority() : null))
        {
            Name = "radio",
            IsBackground = true,
            Priority = ThreadPriority.Highest,
        };
        thread.Start();
    }

    /// <summary>Cancelled when the program is stopped or the radio fails.</summary>
    public CancellationToken Ended => ended.Token;

    /// <summary>Whether the radio has delivered its first samples.</summary>
    public bool Receiving => receiving;

    /// <summary>Call it for each round in which the node is to send.</summary>
    public void ExpectBeacon() => Interlocked.Increment(ref roundsWithoutSamples);

    public void ThrowIfFailed() => failure?.Throw();

    public void Dispose()
    {
        node.CancelGrants();
        ended.Cancel();
        thread.Join();
        ended.Dispose();
    }

    private void Listen(RealTimePriority? priority)
    {
        try
        {
            for (var stalled = new Stopwatch(); !ended.IsCancellationRequested; priority?.Watch())
            {
                if (node.Listen(ReadTimeout))
                {
                    receiving = true;
                    Volatile.Write(ref roundsWithoutSamples, 0);
                    stalled.Reset();
                }
                else if (stalled.Elapsed >= RadioStall.Limit)
                {
                    throw RadioStall.Error();
                }
                else if (Volatile.Read(ref roundsWithoutSamples) >= StalledRounds)
                {
                    stalled.Start();
                }
            }
        }
        catch (Exception error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
            ended.Cancel();
        }
    }
}
