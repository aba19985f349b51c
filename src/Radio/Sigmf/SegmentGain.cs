namespace VecComp.Radio.Sigmf;

/// <summary>
/// Chooses the one gain, common to all channels, that takes a segment of floats or 32-bit integers to 16 bits. If the
/// samples were 16-bit once and a usual conversion widened them, its inverse restores them to the last bit. Otherwise
/// a power of two brings the peak between 7/16 and 7/8 of full scale, where nobody takes it for clipping.
/// </summary>
internal sealed class SegmentGain
{
    private const double HighestPeak = 28672;

    // Two roundings in single precision.
    private const double Tolerance = 2.5e-7;

    // Undoing, in turn: full scale kept; floats divided by 32767; floats not divided; integers not shifted.
    private readonly List<double> lossless = [1, 32767.0 / 32768, 1.0 / 32768, 65536];
    private double peak;

    public double Gain => lossless.Count > 0
        ? lossless[0]
        : Math.ScaleB(1, Math.Min(1000, Math.ILogB(HighestPeak / peak)));

    /// <summary>Takes account of more of the segment; values that are not finite are passed over.</summary>
    public void Observe(ReadOnlySpan<double> steps)
    {
        foreach (double value in steps)
        {
            if (Math.Abs(value) > peak && double.IsFinite(value))
                peak = Math.Abs(value);
        }
        for (int i = lossless.Count - 1; i >= 0; i--)
        {
            if (!Restores(lossless[i], steps))
                lossless.RemoveAt(i);
        }
    }

    private static bool Restores(double gain, ReadOnlySpan<double> steps)
    {
        foreach (double value in steps)
        {
            double scaled = value * gain, whole = Math.Clamp(Math.Round(scaled), short.MinValue, short.MaxValue);
            if (Math.Abs(scaled - whole) > Tolerance * Math.Abs(whole) && double.IsFinite(value))
                return false;
        }
        return true;
    }
}
