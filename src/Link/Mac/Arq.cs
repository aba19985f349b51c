namespace VecComp.Link.Mac;

/// <summary>What link adaptation has done about a frame, and so whether sending it again may do better.</summary>
internal enum Remedy
{
    None,

    /// <summary>The next frame follows a new sounding.</summary>
    FreshCsi,

    /// <summary>The next frame has another format, scheme or power.</summary>
    MoreRobust,
}

internal enum ArqState
{
    /// <summary>The last frame that was delivered was good, so a failure may be a passing one.</summary>
    Healthy,

    /// <summary>The last frame was delivered as failed. Repeating without a change would waste airtime.</summary>
    Failing,
}

/// <summary>Automatic repeat request, for whole frames and without soft combining.</summary>
internal sealed class Arq(LinkTuning tuning, double failedMissRate)
{
    private int attempt = 1;

    public ArqState State { get; private set; }

    public int RepeatedFrames { get; private set; }

    /// <summary>A negative acknowledgement: too many misses, or not the sum that was granted.</summary>
    public bool HasFailed(FrameReport frame) =>
        frame.MissRate > failedMissRate || !frame.HeardAllSenders || frame.HeardOthers || frame.Data.PowerLimited;

    /// <summary>Whether to send the frame again. If not, its rows are delivered as they are.</summary>
    /// <param name="rowsHeld">False once the nodes have been granted later rows, and have let go of these.</param>
    public bool Repeats(FrameReport frame, Remedy remedy, bool rowsHeld)
    {
        int attempts = (remedy, State) switch
        {
            (Remedy.MoreRobust, _) or (Remedy.FreshCsi, ArqState.Healthy) => tuning.MostAttempts,
            (_, ArqState.Healthy) when frame.Round.Senders.Contains(true) =>
                frame.HeardAllSenders ? tuning.AttemptsUnchanged : tuning.AttemptsWithoutSender,
            _ => 1,
        };
        if (!HasFailed(frame) || !rowsHeld || attempt >= attempts)
        {
            State = HasFailed(frame) ? ArqState.Failing : ArqState.Healthy;
            return false;
        }
        (attempt, RepeatedFrames) = (attempt + 1, RepeatedFrames + 1);
        return true;
    }

    public void BeginRows() => attempt = 1;
}
