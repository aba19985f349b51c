using VecComp.Dsp.Sync;
using VecComp.Link.InBand;
using VecComp.Protocol.Control;
using VecComp.Protocol.InBand;
using VecComp.Radio;
using VecComp.Transceiver.Feeds;
using VecComp.Transceiver.Node;
using VecComp.Transceiver.Results;

namespace VecComp.Transceiver.InBand.Node;

/// <summary>
/// <code>
/// Searching → ReadingJob → Joining ⇄ Joined → Finished;  without a beacon, back to Searching
/// </code>
/// </summary>
internal enum NodeState
{
    Searching,
    ReadingJob,
    Joining,
    Joined,
    Finished,
}

/// <summary>
/// A node with control over the air. One thread does it all, since every grant comes with the beacon that it answers.
/// It transmits only in answer to a block that is authentic and fresh.
/// </summary>
/// <param name="results">Null unless the node wants them.</param>
/// <param name="realTime">Whether the radio's clock runs with the host's.</param>
internal sealed class InBandNode(
    IRadio radio, NodeIdentity identity, IFeed feed, ResultInbox? results = null, bool realTime = false)
{
    private readonly BeaconListener listener =
        new(radio, identity.Keys.BeaconSeed, BeaconHeader.MostLeadSamples, realTime)
        {
            MostSamplesPerRead = Beacon.Samples,
        };

    private readonly DownlinkDemodulator demodulator = new(radio.Channels, radio.SampleRateHz / radio.FrequencyHz);
    private readonly DownlinkFollower follower = new(identity.Keys, radio.SampleRateHz);
    private Reassembly job = new(JobNotices.MostBytes), batch = new(ResultBatch.MostBytes);
    private NodeSession? session;
    private bool finished;

    public NodeState State => finished ? NodeState.Finished
        : session is { HasJoined: true } ? NodeState.Joined
        : session is not null ? NodeState.Joining
        : follower.IsFollowing ? NodeState.ReadingJob
        : NodeState.Searching;

    /// <summary>Reads from the radio once, and answers a beacon. False if no samples came.</summary>
    public bool Listen(TimeSpan timeout)
    {
        (bool received, BeaconMeasurement? beacon) = listener.Listen(timeout);
        if (!finished && follower.Loses(beacon?.StartSample ?? listener.Newest))
        {
            if (session is not null)
                identity.Log.Warning("Lost the computation point's beacon. The radio is silent until it is back.");
            (session, job, batch) = (null, new(JobNotices.MostBytes), new(ResultBatch.MostBytes));
        }
        if (beacon is not null && !finished)
            Take(beacon);
        return received;
    }

    private void Take(BeaconMeasurement beacon)
    {
        (BeaconKind kind, Downlink? block) = follower.Take(beacon, demodulator.Read(listener.Detector, beacon));
        beacon = beacon with { LacksPilots = BeaconHeader.Of(beacon.Round).PilotSymbols == 0 };
        if (session is null)
            radio.AdjustGain(beacon.StartSample, Beacon.Samples);
        else if (kind != BeaconKind.Foreign)
            session.Answer(beacon, kind, block, follower.Stamp);

        // A header that was read well helps to read the next at low SNR.
        listener.Detector.ExpectedRound = block is null ? null : beacon.Round;
        if (block is null)
            return;
        if (session is null && block.Fragment is { Serial: 0 } ofJob && job.Take(ofJob) is { } notice)
            session = Begin(notice);
        if (State == NodeState.Joined && block.Fragment is { Serial: > 0 } ofResults && results is not null
            && batch.Take(ofResults) is { } packed)
        {
            results.Take(packed);
        }
        if (block.Finished && State == NodeState.Joined)
        {
            results?.End(block.NextRow);
            finished = true;
            identity.Log.Information("The job is done. {Health}", $"{session!.Health}");
        }
    }

    private NodeSession Begin(byte[] notice)
    {
        (LinkPlan link, IReadOnlyList<string> names) = JobNotices.Unpack(notice);
        link = identity.Token?.Unlock(link) ?? link;
        int? place = NodeTerms.PlaceOf(identity.Name ?? "", identity.Heading, names, why => new InputException(why));
        NodeTerms.RequireAntennas(link, radio.Channels, why => new InputException(why));
        NodeTerms.RequireTuning(link, radio.SampleRateHz, radio.FrequencyHz, why => new InputException(why));
        results?.Begin(link.Code.Columns);
        if (realTime)
        {
            JitWarmUp.WarmUp(link);
            JitWarmUp.WarmUpFrames(link);
            Precompiler.Prepare(
                typeof(NodeSession), typeof(Membership), typeof(UplinkMapper), typeof(MeasuredGains), typeof(NodeSet),
                typeof(Downlink), typeof(NodeSetting), typeof(Uplink), typeof(Wire));
            GcSchedule.Settle();
        }
        return new NodeSession(link, names, place, identity, listener, feed, results);
    }
}
