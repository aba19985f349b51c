using Google.Protobuf;
using VecComp.Link.InBand;
using VecComp.Protocol.Control;
using VecComp.Protocol.InBand;
using VecComp.Transceiver.InBand.ComputationPoint;

namespace VecComp.Transceiver.InBand.Node;

/// <summary>
/// What a node that has joined keeps between blocks: its own part of the grants, and its measurements until it is asked
/// for them.
/// </summary>
internal sealed class Membership(int place, int advanceSamples)
{
    private NodeSetting? payload;
    private DownlinkCsi? csi;
    private StatusReport measured = new();
    private int gainOffset;

    public int AdvanceSamples { get; private set; } = advanceSamples;

    public bool MissedBlock { get; set; }

    /// <summary>The node's own grant, or a poll if the order is not for it.</summary>
    public Grant GrantOf(Downlink block)
    {
        foreach (NodeSetting setting in block.Settings.Where(setting => setting.Place == place))
        {
            (AdvanceSamples, gainOffset) = (setting.AdvanceSamples, setting.GainOffset);
            payload = setting.Payload.IsEmpty ? payload : setting;
        }
        Grant order = Wire.Decode(block.Order ?? new Order());
        Grant grant = block.Senders?.Has(place) != true ? order.AsPoll() : order with
        {
            TimingAdvanceSamples = order.Kind == GrantKind.Ranging ? 0 : AdvanceSamples,
            GainDb = order.GainDb + (block.WithGainOffsets ? GrantBroadcast.GainStepDb * gainOffset : 0),
        };
        if (grant.Feedback is { } feedback && feedback.SoundingRound == payload?.SoundingRound)
            (grant, payload) = (grant with { Feedback = feedback with { Payload = payload.Payload.Memory } }, null);
        return block.Gains?.For(place) is { } gain
            ? grant with { Feedback = (grant.Feedback ?? new CsiFeedback(0, 0, default)) with { Measured = gain } }
            : grant;
    }

    /// <summary>Takes what the node would have answered on a network.</summary>
    public void Take(StatusReport report)
    {
        csi = report.DownlinkCsi ?? csi;
        measured = report.Ready ? report : measured with { Health = report.Health };
        measured = measured with { SoundingRound = payload?.SoundingRound ?? report.SoundingRound };
    }

    /// <summary>Adds its measurements to a report, within the slot's length.</summary>
    public void Complete(Uplink report, bool withCsi, UplinkSlot slot)
    {
        (report.MissedBlock, MissedBlock) = (MissedBlock, false);
        var status = new StatusReport(report.Status.RowsRead, report.Status.InputEnded);
        if (!withCsi || csi is null)
        {
            report.Status = Wire.Encode(
                status with
                {
                    SoundingRound = measured.SoundingRound,
                    CfoUnresolved = measured.CfoUnresolved,
                    EffectiveSnrDb = measured.EffectiveSnrDb,
                    DopplerHz = measured.DopplerHz,
                    Health = measured.Health,
                },
                round: 0);
            if (report.CalculateSize() > slot.Bytes - InBandKeys.UplinkOverhead)
                report.Status.Health = null;
            return;
        }
        report.Status = Wire.Encode(status with { DownlinkCsi = csi }, round: 0);
        report.CsiBytes = (uint)csi.Payload.Length;
        int excess = Math.Max(0, report.CalculateSize() + InBandKeys.UplinkOverhead - slot.Bytes);
        report.Status.DownlinkCsi = UnsafeByteOperations.UnsafeWrap(csi.Payload[..^excess]);
    }
}
