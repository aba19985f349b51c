namespace VecComp.Link.Schemes.Reciprocal;

/// <summary>
/// A node's downlink channels from one sounding on, with the radios' timing and phase offsets taken out. Those offsets
/// have the opposite sign on the uplink, so they must not be left in the channel. Timing follows from the CFO alone,
/// since beacons lie on whole samples of the computation point. Phase is measured from each beacon to the next.
/// </summary>
internal sealed class DownlinkTracker(LinkPlan link)
{
    /// <summary>Over a longer silence the CFO's wander moves the timing too far.</summary>
    public const double LongestGapSeconds = 0.6;

    private readonly DownlinkPilots pilots = new(link.SignatureSeed, link.ReceiveAntennas);
    private readonly ComplexPlanes products = new(2, Ofdm.Subcarriers);
    private ComplexPlanes latest = new(link.TransmitAntennas * link.ReceiveAntennas, Ofdm.Subcarriers);
    private ComplexPlanes previous = new(link.TransmitAntennas * link.ReceiveAntennas, Ofdm.Subcarriers);
    private long? startSample;
    private double previousOffsetHz;

    public ChannelPredictor Predictor { get; } = new(link.TransmitAntennas * link.ReceiveAntennas);

    /// <summary>Of the latest beacon that had pilots.</summary>
    public BeaconReference Reference { get; private set; }

    /// <summary>When those pilots came, on the node's clock.</summary>
    public double Seconds => (startSample.GetValueOrDefault() - (pilots.Samples / 2)) / link.SampleRateHz;

    /// <summary>Returns whether the beacon had pilots that go on from the last ones, or start anew.</summary>
    /// <param name="restarts">The node sounds, with the clock tracker's own timing and phase.</param>
    public bool Take(HeardBeacon heard, bool restarts)
    {
        (BeaconMeasurement beacon, CfoSfoTracker clock) = (heard.Beacon, heard.Clock);
        if (!restarts && !(beacon.StartSample - startSample < LongestGapSeconds * link.SampleRateHz))
            return false;
        if (!pilots.Read(heard.Detector, beacon, clock.OffsetHz / link.SampleRateHz, latest))
            return false;
        if (restarts)
            Predictor.Restart();
        double delay = restarts ? clock.Reference.DelaySamples : FollowTiming(beacon.StartSample, clock.OffsetHz);
        previousOffsetHz = clock.OffsetHz;
        for (int pair = 0; pair < latest.Rows; pair++)
            Ofdm.Delay(latest[pair], 1, -delay, latest[pair]);
        startSample = beacon.StartSample;
        Reference = new BeaconReference(delay, Predictor.Take(latest, Seconds));
        (previous, latest) = (latest, previous);
        return true;
    }

    /// <summary>The pilots say only which whole sample it is: their fraction moves with the channel.</summary>
    private double FollowTiming(long start, double offsetHz)
    {
        products[0].Clear();
        for (int pair = 0; pair < latest.Rows; pair++)
        {
            Vectors.MultiplyConjugate(previous[pair], latest[pair], products[1]);
            Vectors.AddScaled(products[1], 1, products[0]);
        }
        double ratio = link.Clocks == ClockModel.Free ? 1 - ((offsetHz + previousOffsetHz) / 2 / link.FrequencyHz) : 1;
        double before = startSample!.Value - start + Reference.DelaySamples;
        return before + (ratio * Math.Round((DelayFit.Of(products[0]).DelaySamples - before) / ratio));
    }
}
