using Serilog;

namespace VecComp.Link.Mac;

/// <summary>
/// The scheduler's feedback path. It takes what was measured in a round, waits until it is known whether a host is to
/// blame for a failure, and then closes the control loops: timing advance, power control, link adaptation and ARQ.
/// </summary>
internal sealed class RoundReview
{
    private readonly Plan plan;
    private readonly IReadOnlyList<NodeContext> nodes;
    private readonly GrantIssuer issuer;
    private readonly bool pipelined;
    private readonly LinkAdaptation adaptation;
    private readonly Arq arq;
    private int hostFaultsRunning;

    /// <param name="pipelined">A node's fault then shows only in a later report.</param>
    public RoundReview(Plan plan, IReadOnlyList<NodeContext> nodes, GrantIssuer issuer, bool pipelined)
    {
        (this.plan, this.nodes, this.issuer, this.pipelined) = (plan, nodes, issuer, pipelined);
        (Power, Faults) = (new PowerControl(plan, nodes), new HostFaults(nodes));
        (arq, BlockLength) = (new(plan.Tuning, plan.FailedMissRate), new(plan.Tuning, plan.Chosen.MissRate));
        ISchemeController Control(Plan by) => by.Format.Scheme.CreateController(by, nodes, Power);
        adaptation = new LinkAdaptation(plan, Control(plan), new SchemeLadder(plan, Control));
    }

    public PowerControl Power { get; }

    public HostFaults Faults { get; }

    public BlockLength BlockLength { get; }

    public ISchemeController Controller => adaptation.Controller;

    public int RepeatedFrames => arq.RepeatedFrames;

    /// <summary>Rangings, soundings and frames whose outcome is known.</summary>
    public int RoundsPlayed { get; private set; }

    /// <param name="roundTripSamples">By node; null if its signature is not there.</param>
    public void TakeRanging(Round round, IReadOnlyList<int?> roundTripSamples, Action closed) => Conclude(
        round,
        nodes.Any(node => round.Senders[node.Index] && roundTripSamples[node.Index] is null),
        fault =>
        {
            NodeContext[] asked = [.. nodes.Where(node => round.Grants[node.Index].Kind == GrantKind.Ranging
                && (fault is null || roundTripSamples[node.Index] is not null))];
            foreach (NodeContext node in asked)
                node.Timing.TakeRanging(round.Senders[node.Index] ? roundTripSamples[node.Index] : null);
            NodeContext[] silent = [.. asked.Where(node => node.Timing.FailedRangings == plan.Tuning.EagerRangings)];
            if (silent.Length > 0)
            {
                Log.Warning(
                    "Not heard on the air: {Nodes}. Rows that lack their readings are marked. Check gains, antennas " +
                    "and frequency.",
                    NodeContext.NamesOf(silent));
            }
            closed();
        });

    /// <param name="sounding">Null if nobody could send, or the samples were lost.</param>
    /// <param name="closed">Is told of any host's fault.</param>
    public void TakeSounding(Round round, Sounding? sounding, Action<HostFault?> closed) => Conclude(
        round,
        nodes.Any(node => round.Senders[node.Index] && sounding?.Nodes[node.Index].Heard != true),
        fault =>
        {
            if (fault is null && sounding is not null)
                TakeMeasurements(round, sounding.Nodes);
            adaptation.TakeSounding(round.Number, fault is null ? sounding : null);
            closed(fault);
        });

    /// <param name="unanswered">No node was left to send it, which is no fault of the channel's either.</param>
    /// <param name="closed">Gets the rows' next attempt, or null if they stand, and any host's fault.</param>
    public void TakeFrame(FrameReport frame, bool unanswered, Action<RowSpan?, HostFault?> closed)
    {
        Controller.TakeMeasurements(frame);
        Conclude(frame.Round, arq.HasFailed(frame), fault => closed(
            fault is null && !unanswered ? arq.Repeat(frame, Adapt(frame)) : arq.RepeatAfterHostFault(frame.Round.Rows),
            fault));
    }

    private void Conclude(Round round, bool failed, Action<HostFault?> conclude)
    {
        void Close(HostFault? fault)
        {
            RoundsPlayed++;
            hostFaultsRunning = fault is null ? 0 : hostFaultsRunning + 1;
            if (fault is not null)
                Faults.Count(fault);
            if (fault?.Kind == HostFaultKind.LateBurst)
                issuer.Turnaround.TakeLateBurst(round.Schedule.TurnaroundSamples);

            // Frames have a limit of their own. Past this one, a ranging or sounding has failed, whoever is to blame.
            conclude(round.Data is null && hostFaultsRunning > plan.Tuning.MostHostFaults ? null : fault);
            if (round.GainChanged)
                Controller.DiscardCsi();
        }
        if (failed && round.Fault is null && pipelined && round.Senders.Contains(true))
            Faults.Hold(round, issuer.LatestRound + 1, Close);
        else
            Close(failed ? round.Fault : null);
    }

    private Remedy Adapt(FrameReport frame)
    {
        bool failed = arq.HasFailed(frame);
        issuer.BackOffDue = failed && plan.Link.RunId != 0;
        BlockLength.Take(frame.Check, frame.Data.Rows);
        if (frame.Level is not { } level)
            return Remedy.None;
        if (failed && frame.Round.GainChanged)
            return Remedy.MoreRobust;

        // A late frame of another scheme must not move the timing that a newer sounding was made with.
        if (frame.Data.Format.Scheme == Controller.Format.Scheme)
            TakeMeasurements(frame.Round, frame.Nodes);
        bool backedOff = Power.TakeLevel(level, frame.Round.BackOffDb);
        Remedy remedy = adaptation.Review(frame, failed, backedOff);
        return backedOff ? Remedy.MoreRobust : remedy;
    }

    private void TakeMeasurements(Round round, IReadOnlyList<NodeMeasurement> measured)
    {
        foreach (NodeContext node in nodes.Where(node => round.Senders[node.Index]))
            node.Take(measured[node.Index], round.Grants[node.Index]);
    }
}
