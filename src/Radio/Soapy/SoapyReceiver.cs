using System.Diagnostics;
using Serilog;
using VecComp.Radio.Profiles;

namespace VecComp.Radio.Soapy;

/// <summary>
/// Keeps a receive stream running and cuts it at its gaps. Only timestamps are believed: a LimeSDR and SoapyRemote
/// never report lost samples, and a USRP reports them late.
/// </summary>
internal sealed class SoapyReceiver
{
    private const int UsualReadSamples = 4096;
    private const int LimePacketSamples = 1020;
    private const int LimeStartUpSamples = 1 << 15;
    private const int MostRestarts = 5;
    private const int MostBadPackets = 10_000;

    private static readonly TimeSpan Stall = TimeSpan.FromSeconds(1);

    /// <summary>For a driver that cannot be polled. It is only ever waited out if the stream has stopped.</summary>
    private static readonly TimeSpan SafeTimeout = TimeSpan.FromMilliseconds(100);

    private readonly SoapyDevice device;
    private readonly SoapyStream stream;
    private readonly DeviceArguments arguments;
    private readonly SampleClock clock;
    private readonly SampleBlock held;
    private readonly StreamMarks readMarks;
    private readonly double toFullScale;

    /// <summary>
    /// For a driver that cannot be polled: how far its clock must be past the newest sample for more to be waiting.
    /// </summary>
    private readonly int? clockLeadSamples;
    private int heldCount;
    private int taken;
    private long wantedFrom = long.MinValue;
    private long dueFrom;
    private long? settledFrom;
    private TimeSpan silence;
    private int restarts;
    private int badPackets;

    public SoapyReceiver(SoapyDevice device, SoapyStream stream, DeviceArguments arguments, SampleClock clock)
    {
        (this.device, this.stream, this.arguments, this.clock) = (device, stream, arguments, clock);

        // LimeSuite joins packets across a gap, so it is read a packet at a time. SoapyRemote stamps only the first
        // piece of a datagram, so others are read at least an MTU at a time.
        bool byPacket = arguments.IsLime && !arguments.IsRemote;
        int length =
            byPacket ? LimePacketSamples / Math.Min(stream.Channels, 2) : Math.Max(stream.Mtu, UsualReadSamples);
        held = new SampleBlock(stream.Channels, length);

        // UHD would wait until the buffer is full. LimeSuite takes the flag to mean its MTU, which can be zero.
        readMarks = byPacket ? StreamMarks.None : StreamMarks.OnePacket;
        toFullScale = 1 / stream.FullScaleShare;

        // LimeSuite drops channel A's packet if B's does not follow within the timeout; its clock shows the start of
        // the newest packet. SoapyBladeRF waits for a buffer whatever the timeout; its clock is the board's.
        clockLeadSamples = arguments.IsRemote ? null : arguments.Kind switch
        {
            DriverKind.LimeSuite when stream.Channels > 1 => 0,
            DriverKind.BladeRf => 2 * stream.Mtu,
            _ => null,
        };
        Start();
    }

    /// <summary>The end of the newest samples that the device has delivered, if it has delivered any.</summary>
    public long? Newest { get; private set; }

    public int Gaps { get; private set; }

    public void SkipTo(long sample) => wantedFrom = Math.Max(wantedFrom, sample);

    public Received Read(SampleBlock destination, int offset, int count, TimeSpan timeout)
    {
        long began = Stopwatch.GetTimestamp(), start = Math.Max(Newest ?? dueFrom, wantedFrom);
        int done = 0;
        for (bool first = true; done < count; first = false)
        {
            TimeSpan wait = done > 0 ? TimeSpan.Zero : first ? timeout : timeout - Stopwatch.GetElapsedTime(began);
            if (taken == heldCount && !Fetch(wait))
                break;
            long heldStart = Newest!.Value - heldCount;
            if (wantedFrom > heldStart + taken)
                taken = (int)Math.Min(wantedFrom - heldStart, heldCount);
            if (taken == heldCount)
                continue;
            if (done == 0)
                start = heldStart + taken;
            else if (heldStart + taken != start + done)
                break;

            int length = Math.Min(count - done, heldCount - taken), at = offset + done;
            for (int channel = 0; channel < held.Channels; channel++)
                Iq16Gain.Apply(held[channel].Slice(taken, length), toFullScale, destination[channel][at..]);
            (taken, done) = (taken + length, done + length);
        }
        return new Received(start, done);
    }

    // A USRP aligns its channels only in a timed start, which must leave the command time to arrive.
    private void Start()
    {
        (settledFrom, silence) = (null, TimeSpan.Zero);
        if (arguments.IsLime)
        {
            stream.Activate();
            return;
        }
        dueFrom = clock.SampleAt(device.TimeNs) + clock.Samples(TimeSpan.FromSeconds(arguments.IsRemote ? 0.2 : 0.1));
        stream.Activate(clock.TimeNsOf(dueFrom));
    }

    private void Restart(string symptom)
    {
        if (++restarts > MostRestarts)
            throw new RunException($"the radio has gone: it {symptom}, also after restarts. Check its cable.");
        Log.Debug("The radio {Symptom:l}; restarting its stream.", symptom);
        stream.Deactivate();
        try
        {
            Start();
        }
        catch (RunException error)
        {
            throw new RunException($"the radio has gone: {error.Message} Check its cable and power.", error);
        }
    }

    private bool Fetch(TimeSpan timeout)
    {
        if (clockLeadSamples is { } lead)
        {
            if (timeout <= TimeSpan.Zero && clock.SampleAt(device.TimeNs) - lead < (Newest ?? dueFrom + 1))
                return false;
            timeout = timeout > SafeTimeout ? timeout : SafeTimeout;
        }
        while (true)
        {
            int result = stream.Read(held, held.Capacity, timeout, out long? timeNs, readMarks);
            switch (result)
            {
                case > 0:
                    Accept(result, timeNs);
                    return true;
                case 0 or StreamCode.Timeout:
                    WatchForStall(timeout);
                    return false;
                case StreamCode.Overflow or StreamCode.Corruption when ++badPackets < MostBadPackets:
                    continue;
                default:
                    Restart($"fails to read (SoapySDR error {result})");
                    return false;
            }
        }
    }

    private void Accept(int count, long? timeNs)
    {
        long start = timeNs is { } stamp ? clock.SampleAt(stamp) : Newest
            ?? throw new RunException("this radio gives no timestamps, so it cannot time bursts. Use another.");
        if (start < Newest)
        {
            long jump = Newest.Value - start + clock.Samples(Stall);
            clock.Advance(jump);
            start += jump;
        }

        // A LimeSDR's timestamps jump just after it starts.
        if (start > Newest && (Newest >= settledFrom || restarts > 0))
            Gaps++;
        settledFrom ??= start + (arguments.IsLime ? LimeStartUpSamples : 0);
        SkipTo(settledFrom.Value);
        (Newest, heldCount, taken) = (start + count, count, 0);
        (silence, restarts, badPackets) = (TimeSpan.Zero, 0, 0);
    }

    private void WatchForStall(TimeSpan waited)
    {
        if (waited <= TimeSpan.Zero || (silence += waited) < Stall)
            return;
        silence = TimeSpan.Zero;

        // Virtual time may stand still for any length of wall time. That is no stall unless the clock has gone on.
        long due = Math.Max(Newest ?? dueFrom, dueFrom);
        if (!arguments.IsSimulated || clock.SampleAt(device.TimeNs) > due + clock.Samples(Stall / 20))
            Restart("delivers no samples");
    }
}
