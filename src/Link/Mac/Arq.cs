namespace VecComp.Link.Mac;

/// <summary>What link adaptation has done about a frame, and so whether sending it again may do better.</summary>
internal enum Remedy
{
    None,

    /// <summary>The next frame follows a new sounding.</summary>
    FreshCsi,

    /// <summary>The next frame has another format or power.</summary>
    MoreRobust,

    /// <summary>The next frame has another scheme, which has all its attempts before it.</summary>
    OtherScheme,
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
    public ArqState State { get; private set; }

    public int RepeatedFrames { get; private set; }

    /// <summary>A negative acknowledgement: too many misses, or not the sum that was granted.</summary>
    public bool HasFailed(FrameReport frame) =>
        frame.MissRate > failedMissRate || !frame.HeardAllSenders || frame.HeardOthers || frame.Data.PowerLimited;

    /// <summary>The rows' next attempt; null if they are delivered as they are.</summary>
    public RowSpan? Repeat(FrameReport frame, Remedy remedy)
    {
        int attempts = (remedy, State) switch
        {
            (Remedy.OtherScheme, _) => int.MaxValue,
            (Remedy.MoreRobust, _) or (Remedy.FreshCsi, ArqState.Healthy) => tuning.MostAttempts,
            (_, ArqState.Healthy) when frame.Round.Senders.Contains(true) =>
                frame.HeardAllSenders ? tuning.AttemptsUnchanged : tuning.AttemptsWithoutSender,
            _ => 1,
        };
        RowSpan rows = frame.Round.Rows;
        if (!HasFailed(frame) || rows.Attempt >= attempts)
        {
            State = HasFailed(frame) ? ArqState.Failing : ArqState.Healthy;
            return null;
        }
        RepeatedFrames++;
        return rows with { Attempt = remedy == Remedy.OtherScheme ? 1 : rows.Attempt + 1 };
    }

    /// <summary>
    /// As <see cref="Repeat"/>, for a frame that a host spoilt. That uses up none of the channel's attempts.
    /// </summary>
    public RowSpan? RepeatAfterHostFault(RowSpan rows)
    {
        if (rows.HostFaults >= tuning.MostHostFaults)
            return null;
        RepeatedFrames++;
        return rows with { HostFaults = rows.HostFaults + 1 };
    }
}
