using VecComp.Link.Frames;
using VecComp.Protocol.Control;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>What the computation point has learnt of one node, from its replies and its signal.</summary>
internal sealed class NodeContext(int index, string name)
{
    /// <summary>After this many bursts in a row that were not heard, the node is ranged again.</summary>
    private const int MostMisses = 2;

    /// <summary>Smaller errors of timing are left: the prefix absorbs them.</summary>
    private const double TimingSlackSamples = 1;

    private int misses;

    public int Index => index;

    public string Name => name;

    /// <summary>Whether it answered the latest order.</summary>
    public bool Joined { get; private set; }

    public Reply LastReply { get; private set; } = new();

    /// <summary>Its readings were waited for in vain, and will not be again until it has caught up.</summary>
    public bool Lagging { get; set; }

    public bool Ranged { get; private set; }

    /// <summary>Since it joined or was last heard.</summary>
    public int FailedRangings { get; private set; }

    /// <summary>Counts the times that it was ranged: an alignment is void once this has changed.</summary>
    public int Epoch { get; private set; }

    public double AdvanceSamples { get; private set; }

    /// <summary>How late its last blind frame or sounding came.</summary>
    public double TimingOffsetSamples { get; private set; }

    /// <summary>The SNR that it gives at nominal power, once measured.</summary>
    public double? ReachDb { get; set; }

    /// <summary>As <see cref="ReachDb"/>, from its latest pilots alone.</summary>
    public double? LatestReachDb { get; set; }

    public bool Has(long rows) => Joined && LastReply.RowsRead >= rows;

    /// <summary>One that has every earlier row has caught up, even if it reads just after the others.</summary>
    public bool IsAwaited(long row) => !Lagging || Has(row);

    public bool EndsBefore(long row) => LastReply.InputEnded && LastReply.RowsRead <= row;

    public void Take(Reply? reply)
    {
        Joined = reply is not null;
        if (reply is not null && reply.Incarnation != LastReply.Incarnation)
            (Ranged, FailedRangings, AdvanceSamples, ReachDb) = (false, 0, 0, null);
        LastReply = reply ?? LastReply;
    }

    public void TakeRange(int? offsetSamples)
    {
        (Ranged, AdvanceSamples, misses) = (offsetSamples is not null, offsetSamples ?? 0, 0);
        FailedRangings = Ranged ? 0 : FailedRangings + 1;
        Epoch++;
    }

    public void TakeBurst(bool heard)
    {
        misses = heard ? 0 : misses + 1;
        Ranged &= misses < MostMisses;
    }

    /// <param name="correct">False while an alignment depends on the timing staying as it is.</param>
    public void TakeTiming(double offsetSamples, bool correct)
    {
        TimingOffsetSamples = offsetSamples;
        if (correct && Math.Abs(offsetSamples) > TimingSlackSamples)
        {
            AdvanceSamples = Math.Clamp(
                AdvanceSamples + (offsetSamples / 2), -RoundTiming.GuardSamples, RoundTiming.MostRoundTripSamples);
        }
    }
}
