namespace VecComp.Link.Schemes.Aligned;

internal enum CsiState
{
    Holding,

    /// <summary>The last frame missed its target, but not because the error had grown.</summary>
    Missing,

    /// <summary>Fresh CSI missed, and the next frame was worse. While frames miss, each gets a sounding.</summary>
    Fleeting,
}

/// <summary>Tells from the growth of the error since a sounding when its CSI has become stale.</summary>
internal sealed class CsiAgeing(LinkTuning tuning)
{
    private double leastVariance = double.PositiveInfinity;

    public CsiState State { get; private set; }

    /// <summary>Frames received since the sounding.</summary>
    public int Age { get; private set; }

    public void TakeSounding() => (Age, leastVariance) = (0, double.PositiveInfinity);

    /// <summary>Returns whether the CSI is now stale.</summary>
    /// <param name="missing">The frame missed its target, or its error says that the next will.</param>
    public bool TakeFrame(double variance, bool missing)
    {
        (Age, leastVariance) = (Age + 1, Math.Min(leastVariance, variance));
        bool stale = missing && (variance > tuning.StaleVarianceRatio * leastVariance || State == CsiState.Fleeting);
        State = stale && (Age == 1 || (Age == 2 && State != CsiState.Holding)) ? CsiState.Fleeting
            : missing ? CsiState.Missing
            : CsiState.Holding;
        return stale;
    }
}
