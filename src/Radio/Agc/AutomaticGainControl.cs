using VecComp.Radio.Profiles;

namespace VecComp.Radio.Agc;

internal enum AgcState
{
    /// <summary>No burst has had a good level yet, so each one may move the gain.</summary>
    Acquiring,

    /// <summary>The last burst was not weak.</summary>
    Holding,

    /// <summary>Counting weak bursts in a row.</summary>
    Hanging,
}

/// <summary>How loud a burst was, on its loudest channel.</summary>
/// <param name="PeakDbfs">Of I or Q, since those are what clip.</param>
/// <param name="ClippedShare">Of the I and Q values, from 0 to 1.</param>
internal readonly record struct BurstLevel(double PeakDbfs, double ClippedShare);

/// <summary>
/// AGC with fast attack, hang and hysteresis. A loud burst lowers the gain at once, but only a run of weak ones raises
/// it, and between the two thresholds it holds: each change turns the receiver's phase and makes its CSI stale.
/// </summary>
internal sealed class AutomaticGainControl(Interval rangeDb)
{
    /// <summary>Where OFDM's peaks lie when its mean power is the link's nominal −18 dBFS.</summary>
    private const double TargetPeakDbfs = -9;
    private const double LoudDbfs = -3;
    private const double WeakDbfs = -21;

    /// <summary>OFDM clips this often if it is about 4 dB too loud to fit. The peak cannot show by how much.</summary>
    private const double HeavyClipping = 0.01;
    private const double LargestStepDb = 15;
    private const int HangBursts = 16;

    private int weakBursts;
    private double loudestWeakDbfs;

    public AgcState State { get; private set; }

    public double GainDb { get; private set; } = StartDb(rangeDb);

    public static double StartDb(Interval rangeDb) => Math.Floor((rangeDb.Least + rangeDb.Most) / 2);

    /// <summary>Takes a burst that was received at <see cref="GainDb"/>. True if that has changed.</summary>
    public bool Update(BurstLevel level)
    {
        if (level.PeakDbfs >= WeakDbfs)
        {
            bool loud = level.PeakDbfs > LoudDbfs;
            State = loud && State == AgcState.Acquiring ? AgcState.Acquiring : AgcState.Holding;
            return loud && Step(level.ClippedShare >= HeavyClipping ? -LargestStepDb : TargetPeakDbfs - level.PeakDbfs);
        }

        if (State == AgcState.Acquiring)
            return Step(TargetPeakDbfs - level.PeakDbfs);
        if (State == AgcState.Holding)
            (State, weakBursts, loudestWeakDbfs) = (AgcState.Hanging, 0, level.PeakDbfs);
        loudestWeakDbfs = Math.Max(loudestWeakDbfs, level.PeakDbfs);
        if (++weakBursts < HangBursts)
            return false;
        State = AgcState.Holding;
        return Step(TargetPeakDbfs - loudestWeakDbfs);
    }

    // Every radio has steps of 1 dB or finer.
    private bool Step(double stepDb)
    {
        double before = GainDb;
        GainDb = Math.Clamp(before + Math.Round(Math.Min(stepDb, LargestStepDb)), rangeDb.Least, rangeDb.Most);
        return GainDb != before;
    }
}
