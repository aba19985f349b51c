using VecComp.Protocol.Control;

namespace VecComp.Simulator;

/// <summary>
/// Counts the bytes that a control plane in memory would take over gRPC, by making the same messages.
/// </summary>
internal sealed class ControlMeter(LinkPlan link)
{
    private readonly string linkPlan = link.ToJson().ToJsonString();

    public long Bytes { get; private set; }

    /// <summary>All that a node and the computation point say outside the rounds.</summary>
    public void CountSession(int index, string name)
    {
        var join = new Join
        {
            ProtocolVersion = ControlProtocol.Version,
            Name = name,
            Antennas = link.TransmitAntennas,
            Instance = 1,
        };
        var welcome = new Welcome { Number = index + 1, Name = name, LinkPlan = linkPlan, TakesAnnouncements = true };
        var tuned = new Tuned { SampleRateHz = link.SampleRateHz, FrequencyHz = link.FrequencyHz };
        Bytes += ControlProtocol.BytesOf(new FromNode { Join = join })
            + ControlProtocol.BytesOf(new ToNode { Welcome = welcome })
            + ControlProtocol.BytesOf(new FromNode { Tuned = tuned })
            + ControlProtocol.BytesOf(new ToNode { Finish = new Finish() });
    }

    public void CountRound(Grant grant, StatusReport report) =>
        Bytes += ControlProtocol.BytesOf(new ToNode { Order = Wire.Encode(grant) })
            + ControlProtocol.BytesOf(new FromNode { Reply = Wire.Encode(report, grant.Round) });

    public void CountAnnouncement(StatusReport latest) => Bytes += ControlProtocol.BytesOf(
        new FromNode { Announce = new Announce { RowsRead = latest.RowsRead, InputEnded = latest.InputEnded } });
}
