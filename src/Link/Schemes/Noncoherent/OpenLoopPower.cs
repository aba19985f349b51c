namespace VecComp.Link.Schemes.Noncoherent;

/// <summary>
/// Open-loop power control at a node. Path loss is reciprocal, so the node makes up for every change in the beacon's
/// SNR at once. The grant's gain closes the loop, for what differs between its transmitter and its receiver.
/// </summary>
internal sealed class OpenLoopPower
{
    /// <summary>The weight of a new beacon: it follows a node that is carried, and averages fast fading.</summary>
    private const double Smoothing = 0.25;

    /// <summary>After so many rounds without a frame, the grant's gain is for the path loss as it is now.</summary>
    private const int LongestPause = 16;

    /// <summary>A jammer at the node also lowers the beacon's SNR, so the open loop's reach is limited.</summary>
    private const double MostDb = 10;

    private volatile float snrDb = float.NaN;
    private double referenceDb = double.NaN;
    private long latestRound;

    /// <summary>On the radio's thread.</summary>
    public void TakeBeacon(double beaconSnrDb)
    {
        if (double.IsFinite(beaconSnrDb))
            snrDb = (float)double.Lerp(float.IsNaN(snrDb) ? beaconSnrDb : snrDb, beaconSnrDb, Smoothing);
    }

    /// <summary>To add to the gain that was granted for this round.</summary>
    public double CorrectionDb(long round)
    {
        double nowDb = snrDb;
        if (double.IsNaN(referenceDb) || round - latestRound > LongestPause)
            referenceDb = nowDb;
        latestRound = round;
        return double.IsNaN(nowDb) ? 0 : Math.Clamp(referenceDb - nowDb, -MostDb, MostDb);
    }
}
