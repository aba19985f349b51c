using VecComp.Dsp.Sync;
using VecComp.Radio;

namespace VecComp.Transceiver.Node;

/// <summary>A node's radio, half duplex: it looks for beacons in all that it receives between its own bursts.</summary>
/// <param name="leadSamples">How many samples before a beacon the detector keeps.</param>
/// <param name="realTime">Whether the radio's clock runs with the host's.</param>
internal sealed class BeaconListener(IRadio radio, ulong seed, int leadSamples, bool realTime)
{
    /// <summary>
    /// The detector reads this far past a beacon, so it is given the start of a burst that follows one.
    /// </summary>
    private const int OverhangSamples = 320;

    private readonly SampleBlock heard = new(radio.Channels, BeaconDetector.MostSamplesPerPush);
    private readonly RadioClock clock = new(radio.SampleRateHz, realTime);

    /// <summary>Its own bursts that are still to leave, which it does not listen to.</summary>
    private readonly Queue<(long Start, long End)> transmissions = [];

    public IRadio Radio => radio;

    public bool RealTime => realTime;

    public BeaconDetector Detector { get; } = new(new Beacon(seed), radio.Channels, leadSamples);

    /// <inheritdoc cref="RadioClock.Newest"/>
    public long Newest => clock.Newest;

    /// <inheritdoc cref="RadioClock.Present"/>
    public long Present => clock.Present;

    /// <summary>The last call skipped samples or lost some, so the radio may have a fault to report.</summary>
    public bool FollowsGap { get; private set; }

    /// <summary>One read gives at most one beacon, so it must be shorter than the time between two.</summary>
    public int MostSamplesPerRead { get; init; } = BeaconDetector.MostSamplesPerPush;

    /// <summary>Reads from the radio once.</summary>
    public (bool Received, BeaconMeasurement? Beacon) Listen(TimeSpan timeout)
    {
        long wanted = transmissions.TryPeek(out var own) ? own.Start + OverhangSamples - clock.Newest : long.MaxValue;
        if (FollowsGap = wanted <= 0)
        {
            radio.SkipTo(transmissions.Dequeue().End);
            return (true, null);
        }
        Received read = radio.Read(heard, 0, (int)Math.Min(wanted, MostSamplesPerRead), timeout);
        if (read.Count == 0)
            return (false, null);
        FollowsGap = read.StartSample != clock.Newest;
        clock.Take(read);
        return (true, Detector.Push(heard, read.Count, read.StartSample));
    }

    /// <param name="overlaps">Other rounds' beacons may come before the burst is over.</param>
    public void Transmit(SampleBlock burst, int count, long startSample, bool overlaps)
    {
        radio.Transmit(burst, count, startSample);
        if (overlaps)
            transmissions.Enqueue((startSample, startSample + count));
        else
            radio.SkipTo(startSample + count);
    }
}
