using VecComp.Dsp.Sync;
using VecComp.Link.InBand;
using VecComp.Protocol.InBand;

namespace VecComp.Transceiver.InBand.Node;

/// <summary>What a beacon turns out to be.</summary>
internal enum BeaconKind
{
    /// <summary>Another run's, or a recording.</summary>
    Foreign,

    /// <summary>It seems to be this run's, and has no block.</summary>
    Bare,

    /// <summary>It seems to be this run's, but its block is not authentic.</summary>
    Unreadable,
    Fresh,
}

/// <summary>
/// Follows one run's downlink, and passes on only blocks that are authentic and fresh. A block is fresh if its stamp
/// has moved on from the last one's by what the node's own clock has, so even a block that the node missed cannot be
/// played again later. The first block is taken on trust: only the answer to its request, which has its nonce, shows a
/// node that the run is live.
/// </summary>
internal sealed class DownlinkFollower(InBandKeys keys, double sampleRateHz)
{
    /// <summary>How far the two clocks may disagree: a few ticks, and the most that CFO acquisition allows.</summary>
    private const double SlackSamples = 4 * Stamp.TickSamples, MostRateError = 1e-4;

    private (Stamp Stamp, long StartSample)? latest;

    public bool IsFollowing => latest is not null;

    /// <summary>Of the latest fresh block.</summary>
    public Stamp Stamp => latest!.Value.Stamp;

    /// <summary>Whether the run has been silent for too long. If so, any run is followed from now on.</summary>
    public bool Loses(long sample)
    {
        bool lost = sample - latest?.StartSample > InBandTuning.BeaconLostAfter.TotalSeconds * sampleRateHz;
        latest = lost ? null : latest;
        return lost;
    }

    /// <param name="block">As it was demodulated; null if the beacon has none.</param>
    public (BeaconKind Kind, Downlink? Message) Take(BeaconMeasurement beacon, byte[]? block)
    {
        var header = BeaconHeader.Of(beacon.Round);
        if ((block is null ? null : keys.OpenDownlink(block)) is not var (message, stamp))
        {
            bool own = latest is not null && header.RunTag == BeaconHeader.TagOf(Stamp.Run);
            return (!own ? BeaconKind.Foreign : header.Symbols == 0 ? BeaconKind.Bare : BeaconKind.Unreadable, null);
        }
        if (latest is var (last, start))
        {
            double elapsed = beacon.StartSample - start, claimed = (stamp.Time - last.Time) * Stamp.TickSamples;
            if (stamp.Run != last.Run || claimed <= 0
                || Math.Abs(claimed - elapsed) > SlackSamples + (MostRateError * elapsed))
            {
                return (BeaconKind.Foreign, null);
            }
        }
        latest = (stamp, beacon.StartSample);
        return (BeaconKind.Fresh, message);
    }
}
