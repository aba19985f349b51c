namespace VecComp.Link.Schemes.Aligned;

/// <summary>
/// How many frames a sounding serves before the next is granted unasked. Waiting for the CSI to prove stale would cost
/// every frame that is in the pipeline by then. The period falls to what the CSI has lasted, and grows while it holds.
/// </summary>
/// <param name="planned">Infinite in a channel that is expected to stand still.</param>
internal sealed class SoundingPeriod(LinkTuning tuning, double planned)
{
    private int goodPeriods;
    private bool wasStale;

    public double Frames { get; private set; } = planned;

    /// <param name="age">Counts the frames since the sounding, from 1.</param>
    public void TakeFrame(int age, bool stale, bool missing)
    {
        // One stale frame in a still channel may be interference, so periodic soundings start with the second.
        if (stale && (wasStale || double.IsFinite(Frames)))
            Frames = Math.Max(1, age - 1);
        wasStale = stale || (wasStale && age < tuning.RecoveryFrames);
        goodPeriods = missing ? 0 : goodPeriods + (age == Frames ? 1 : 0);
        if (goodPeriods * Frames >= tuning.GoodFramesPerPeriodStep)
            (Frames, goodPeriods) = (Math.Ceiling(1.5 * Frames), 0);
    }
}
