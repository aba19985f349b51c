using System.Diagnostics;
using Google.Protobuf;
using VecComp.Dsp.Sync;
using VecComp.Link.Schemes;
using VecComp.Protocol.Control;
using VecComp.Radio;

namespace VecComp.Transceiver.Node;

/// <summary>
/// JIT warm-up: runs a spare node on a stub radio that delivers beacons and transmits nothing. Compiling the path from
/// beacon to burst takes many turnarounds, so it is done here before the first real beacon.
/// </summary>
internal sealed class JitWarmUp : IRadio
{
    /// <summary>As a LimeSDR delivers them.</summary>
    private const int PacketSamples = 1020;

    /// <summary>Enough for a channel predictor to fill its memory and learn from it.</summary>
    private const int WarmUpRounds = 12;

    private readonly LinkPlan link;
    private readonly Beacon beacon;
    private readonly SampleBlock beaconSamples;
    private readonly SampleBlock pilots;
    private readonly SensorNode node;
    private long round;
    private long position;
    private long beaconStart;
    private long? beaconEndedAt;
    private TimeSpan? answeredAfter;

    /// <param name="withPilots">Downlink pilots come before each beacon, if the array has them.</param>
    public JitWarmUp(LinkPlan link, ReadingQueue readings, bool withPilots = false)
    {
        var downlink = new DownlinkPilots(link.SignatureSeed, link.ReceiveAntennas);
        pilots = new SampleBlock(link.ReceiveAntennas, withPilots ? downlink.Samples : 0);
        if (pilots.Capacity > 0)
            downlink.Write(pilots);
        (this.link, beacon) = (link, new Beacon(link.SignatureSeed));
        beaconSamples = new SampleBlock(link.TransmitAntennas, Beacon.Samples);
        node = new SensorNode(link, 0, this, readings);
    }

    public int Channels => link.TransmitAntennas;

    public double SampleRateHz => link.SampleRateHz;

    public double FrequencyHz => link.FrequencyHz;

    private long BeaconEnd => beaconStart + Beacon.Samples;

    public static void WarmUp(LinkPlan link)
    {
        using var warmUp = new JitWarmUp(link, new ReadingQueue(1));
        foreach (GrantKind kind in (GrantKind[])[GrantKind.Ranging, GrantKind.Poll, GrantKind.Sounding])
            warmUp.Play(new Grant(0, kind, 0));
    }

    /// <summary>
    /// The same for frames of rows, where time does not wait. A scheme that needs the computation point's precoders is
    /// only compiled.
    /// </summary>
    public static void WarmUpFrames(LinkPlan link)
    {
        var readings = new ReadingQueue(1);
        readings.Add(0, CancellationToken.None);
        using var warmUp = new JitWarmUp(link, readings, withPilots: true);
        warmUp.Play(new Grant(0, GrantKind.Sounding, 0) { TurnaroundSamples = 0 });
        foreach (IScheme scheme in SchemeList.All)
        {
            FrameFormat[] formats = [.. scheme.Spreads.Select(spread => new FrameFormat(scheme, 1, spread))
                .Where(format => link.Allows(format, 1)).Take(1)];
            for (int frame = 0; frame < WarmUpRounds * formats.Length; frame++)
            {
                var grant = new Grant(0, GrantKind.Data, 0)
                {
                    Rows = 1,
                    Format = formats[0],
                    Blocks = link.Checks(scheme) && link.Check!.Key is not null ? 1 : 0,
                    TurnaroundSamples = 0,
                    Feedback = scheme.NeutralFeedback(link, soundingRound: 1, measuredRound: warmUp.round),
                };
                warmUp.Play(Wire.Decode(Order.Parser.ParseFrom(Wire.Encode(grant).ToByteArray())));
            }
            Precompiler.Prepare(scheme.CreateTransmitter(link, 0).GetType());
        }
        Precompiler.Prepare(typeof(SensorNode), typeof(GcSchedule), typeof(RealTimePriority));
    }

    /// <summary>
    /// The time from the beacon's last sample to the whole burst's being ready: the node's work, and the time on the
    /// air of the later samples that it read first. Null if it sent nothing.
    /// </summary>
    public TimeSpan? Play(Grant grant)
    {
        node.Accept(grant with { Round = ++round });
        beacon.Write(round, beaconSamples);

        // Each beacon falls differently on the packets.
        (beaconStart, beaconEndedAt, answeredAfter) =
            (position + Beacon.Samples + pilots.Capacity + (round * 37 % PacketSamples), null, null);
        while (answeredAfter is null && position < BeaconEnd + Beacon.Samples)
            node.Listen(TimeSpan.Zero);
        return answeredAfter;
    }

    public Received Read(SampleBlock destination, int offset, int count, TimeSpan timeout)
    {
        var read = new Received(position, Math.Min(count, PacketSamples));
        for (int channel = 0; channel < Channels; channel++)
        {
            Span<Iq16> packet = destination[channel].Slice(offset, read.Count);
            packet.Clear();
            CopyOverlap(pilots[channel % pilots.Channels][..pilots.Capacity], beaconStart - pilots.Capacity, packet);
            CopyOverlap(beaconSamples[channel][..Beacon.Samples], beaconStart, packet);
        }
        position = read.EndSample;
        beaconEndedAt ??= position >= BeaconEnd ? Stopwatch.GetTimestamp() : null;
        return read;
    }

    public void SkipTo(long sample) => position = Math.Max(position, sample);

    public void Transmit(SampleBlock burst, int count, long startSample) =>
        answeredAfter = Stopwatch.GetElapsedTime(beaconEndedAt!.Value)
            + TimeSpan.FromSeconds((position - BeaconEnd) / SampleRateHz);

    public RadioFaults TakeFaults() => default;

    public void Dispose()
    {
    }

    private void CopyOverlap(ReadOnlySpan<Iq16> signal, long start, Span<Iq16> packet)
    {
        long from = Math.Max(position, start), to = Math.Min(position + packet.Length, start + signal.Length);
        if (from < to)
            signal[(int)(from - start)..(int)(to - start)].CopyTo(packet[(int)(from - position)..]);
    }
}
