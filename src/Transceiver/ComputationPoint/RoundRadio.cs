using System.Diagnostics;
using VecComp.Channels;
using VecComp.Dsp.Sync;
using VecComp.Radio;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>The radio's part in a round: sends the beacon and captures the answer.</summary>
/// <param name="beaconAmplitude">Against nominal.</param>
internal sealed class RoundRadio(LinkPlan link, IRadio radio, double beaconAmplitude)
{
    private const int PeekSamples = 512;
    private const int DrainSamples = 4096;

    /// <summary>
    /// Fine CFO estimation uses the phase between two beacons. After a longer silence than this, that phase is
    /// ambiguous by whole cycles, so an extra beacon goes first.
    /// </summary>
    private const double ColdSeconds = 0.05;

    /// <summary>The gap after each extra beacon, in beacons: short, so a coarse CFO resolves the cycles.</summary>
    private static readonly int[] ColdLeads = [4];

    /// <summary>The same for faint beacons: each gap refines the CFO enough for the next.</summary>
    private static readonly int[] FaintLeads = [2, 2, 2, 4];

    private static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(200);

    private readonly Beacon beacon = new(link.SignatureSeed);
    private readonly SampleBlock beaconSamples = new(link.ReceiveAntennas, Beacon.Samples);
    private readonly SampleBlock unwanted = new(link.ReceiveAntennas, DrainSamples);
    private long now;
    private long? lastBeacon;

    public int BeaconsSent { get; private set; }

    /// <summary>How long it takes to play a round whose answer has so many samples.</summary>
    public TimeSpan Duration(int samples) =>
        TimeSpan.FromSeconds(((double)link.TurnaroundSamples + link.FrameOffsetSamples + samples) / link.SampleRateHz);

    /// <summary>Reads a few samples that no round wants.</summary>
    public void Idle() => radio.Read(unwanted, 0, PeekSamples, ReadTimeout);

    /// <summary>Captures the answer in <paramref name="block"/>; null if some of its samples were lost.</summary>
    /// <param name="cfoUnresolved">Some node needs more beacons to resolve its CFO.</param>
    public Capture? Play(long round, SampleBlock block, int samples, bool cfoUnresolved, CancellationToken cancel)
    {
        beacon.Write(round, beaconSamples, beaconAmplitude);
        CatchUp(cancel);

        long start = now + link.TurnaroundSamples;
        bool cold = link.Clocks != ClockModel.Ideal && !(start - lastBeacon < ColdSeconds * link.SampleRateHz);
        foreach (int gap in cfoUnresolved ? FaintLeads : cold ? ColdLeads : [])
        {
            var lead = new SampleBlock(link.ReceiveAntennas, Beacon.Samples);
            beacon.Write(~round, lead, beaconAmplitude);
            Send(lead, start);
            start += gap * Beacon.Samples;
        }
        Send(beaconSamples, start);
        return Collect(block, start + link.FrameOffsetSamples - RoundTiming.GuardSamples, samples, cancel);
    }

    /// <summary>Lets time pass on the radio's clock, which in a simulated air moves only while it is read.</summary>
    public Capture? Pause(double seconds, CancellationToken cancel)
    {
        CatchUp(cancel);
        return Collect(unwanted, now + (long)(seconds * link.SampleRateHz), PeekSamples, cancel);
    }

    private void Send(SampleBlock burst, long start)
    {
        radio.Transmit(burst, Beacon.Samples, start);
        lastBeacon = start;
        BeaconsSent++;
    }

    /// <summary>
    /// What a radio held may be older than an overflow, so the present is known only from a read that waited.
    /// </summary>
    private void CatchUp(CancellationToken cancel)
    {
        Drain();
        Await(unwanted, 0, PeekSamples, cancel);
        Drain();
    }

    private void Drain()
    {
        while (radio.Read(unwanted, 0, unwanted.Capacity, TimeSpan.Zero) is { Count: > 0 } read)
            now = read.EndSample;
    }

    private Capture? Collect(SampleBlock block, long start, int samples, CancellationToken cancel)
    {
        radio.SkipTo(start);
        for (int filled = 0; filled < samples;)
        {
            long before = now;
            Received read = Await(block, filled, samples - filled, cancel);
            if (read.StartSample < before || read.StartSample > start + filled)
                return null;
            int early = (int)Math.Min(read.Count, start + filled - read.StartSample);
            for (int antenna = 0; early > 0 && antenna < block.Channels; antenna++)
                block[antenna][early..read.Count].CopyTo(block[antenna]);
            filled += read.Count - early;
        }
        return new Capture(block, samples, start);
    }

    private Received Await(SampleBlock block, int offset, int count, CancellationToken cancel)
    {
        for (long since = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(since) < RadioStall.Limit;)
        {
            cancel.ThrowIfCancellationRequested();
            if (radio.Read(block, offset, count, ReadTimeout) is { Count: > 0 } read)
            {
                now = read.EndSample;
                return read;
            }
        }
        throw RadioStall.Error();
    }
}
