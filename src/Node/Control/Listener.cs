using System.Runtime.ExceptionServices;

namespace VecComp.Node.Control;

/// <summary>
/// The radio's thread. Once this is disposed of, the node sends nothing more and the radio is free to close.
/// </summary>
internal sealed class Listener : IDisposable
{
    private static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(100);

    private readonly SensorNode node;
    private readonly CancellationTokenSource ended;
    private readonly Thread thread;
    private volatile ExceptionDispatchInfo? failure;
    private volatile bool receiving;

    public Listener(SensorNode node, CancellationToken cancel)
    {
        (this.node, ended) = (node, CancellationTokenSource.CreateLinkedTokenSource(cancel));
        thread = new Thread(Listen) { Name = "radio", IsBackground = true, Priority = ThreadPriority.Highest };
        thread.Start();
    }

    /// <summary>Cancelled when the program is stopped or the radio fails.</summary>
    public CancellationToken Ended => ended.Token;

    /// <summary>Whether the radio has delivered its first samples.</summary>
    public bool Receiving => receiving;

    public void ThrowIfFailed() => failure?.Throw();

    public void Dispose()
    {
        node.StandDown();
        ended.Cancel();
        thread.Join();
        ended.Dispose();
    }

    private void Listen()
    {
        try
        {
            while (!ended.IsCancellationRequested)
                receiving |= node.Listen(ReadTimeout);
        }
        catch (Exception error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
            ended.Cancel();
        }
    }
}
