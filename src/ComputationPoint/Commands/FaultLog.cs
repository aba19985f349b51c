using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Serilog;

namespace VecComp.ComputationPoint.Commands;

/// <summary>Logs why rows are marked or unchecked, and any weak antenna. A lasting cause is logged once.</summary>
internal sealed class FaultLog(Plan plan) : IResultSink
{
    /// <summary>A cause is logged again once it has been absent for this many frames.</summary>
    private const int ForgottenAfterFrames = 64;

    /// <summary>An antenna's peak against the median antenna's: 16 dB down, which fading seldom gives.</summary>
    private const double QuietRatio = 0.16;

    private const int PeakSamples = 2048;

    private readonly long?[] causeSeen = new long?[Enum.GetValues<Cause>().Length];
    private readonly long?[] quietSeen = new long?[plan.Link.ReceiveAntennas];
    private readonly int[] peaks = new int[plan.Link.ReceiveAntennas];
    private readonly int[] sorted = new int[plan.Link.ReceiveAntennas];
    private long? uncheckedSeen;
    private long frames;

    private enum Cause
    {
        HostFault,
        Unheard,
        OutOfTurn,
        PowerLimited,
        Unsent,
        CheckFailed,
        Unreliable,
    }

    public void Accept(Reception reception)
    {
        frames++;
        if (CauseOf(reception) is { } cause && IsNew(ref causeSeen[(int)cause]))
        {
            Log.Warning(
                "Rows are marked from row {Row} on: {Cause}.", reception.Round.FirstRow + 1, Explain(cause, reception));
        }
        if (plan.Link.Checks(reception.Round.Format.Scheme) && reception.Round.Blocks == 0 && IsNew(ref uncheckedSeen))
        {
            Log.Warning(
                "Rows have no check from row {Row} on, because a node of release 0.1.0 sends none. Upgrade it, or " +
                "use --check off, which plans for that.",
                reception.Round.FirstRow + 1);
        }
        if (reception is { Capture: { } capture, HeardAnyone: true })
            WatchAntennas(capture);
    }

    private Cause? CauseOf(Reception reception) => reception switch
    {
        { Fault: not null } => Cause.HostFault,
        { HeardAllSenders: false } => Cause.Unheard,
        { HeardOthers: true } => Cause.OutOfTurn,
        { Round.PowerLimited: true } => Cause.PowerLimited,
        { Round.Complete: false } => Cause.Unsent,
        { Check.Failed: > 0 } => Cause.CheckFailed,
        { HeardAnyone: true } when !plan.Job.Coding.ToleratesQuantiserError
            && reception.UnreliableShare() > plan.FailedMissRate => Cause.Unreliable,
        _ => null,
    };

    private string Explain(Cause cause, Reception reception)
    {
        (bool[] senders, bool[] heard) = (reception.Round.Senders, reception.Heard);
        string Names(Func<int, bool> chosen) =>
            NodeContext.NamesOf([.. plan.Job.NodeNames.Where((_, node) => chosen(node))]);
        return cause switch
        {
            Cause.HostFault => $"{reception.Fault}, again and again",
            Cause.Unheard => $"nothing was heard of {Names(node => senders[node] && !heard[node])}",
            Cause.OutOfTurn => $"{Names(node => heard[node] && !senders[node])} sent out of turn",
            Cause.PowerLimited => "a node reached its power limit, which changes its weight in the sum",
            Cause.Unsent => $"the air carries no readings of {Names(node => !senders[node])}",
            Cause.CheckFailed => "their check fails, through interference, clipping or too weak a signal",
            _ => "interference, clipping or too weak a signal makes them unreliable",
        };
    }

    private void WatchAntennas(Capture capture)
    {
        for (int antenna = 0; antenna < peaks.Length; antenna++)
        {
            ReadOnlySpan<short> values =
                MemoryMarshal.Cast<Iq16, short>(capture.Samples[antenna][..Math.Min(capture.Count, PeakSamples)]);
            sorted[antenna] = peaks[antenna] = TensorPrimitives.Max(values) - TensorPrimitives.Min(values);
        }
        Array.Sort(sorted);
        for (int antenna = 0; antenna < peaks.Length; antenna++)
        {
            if (peaks[antenna] < QuietRatio * sorted[sorted.Length / 2] && IsNew(ref quietSeen[antenna]))
                Log.Warning("Antenna {Number} hears far less than the others. Check its cable.", antenna + 1);
        }
    }

    private bool IsNew(ref long? lastSeen)
    {
        bool isNew = !(frames - lastSeen <= ForgottenAfterFrames);
        lastSeen = frames;
        return isNew;
    }
}
