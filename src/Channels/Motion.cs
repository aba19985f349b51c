namespace VecComp.Channels;

/// <summary>
/// People moving among radios that stand still: the channel is a fixed part plus a moving one, whose Doppler spectrum
/// is the bell 1/(1 + 9(f/f₀)²), cut at 5f₀.
/// </summary>
/// <param name="Share">The moving part's, of the channel's power.</param>
/// <param name="CornerHz">f₀, where the spectrum is 10 dB down.</param>
internal readonly record struct Motion(double Share, double CornerHz)
{
    public const int MostPeople = 7;

    private const double Cut = 5, Steepness = 3;

    /// <summary>Fitted to Intel 5300 traces of three rooms, by Di Domenico and others (2016).</summary>
    private static readonly (int People, double ShareDb, double CornerHz)[] Fits =
        [(1, -14, 4.0), (2, -11, 3.4), (4, -8, 3.1), (MostPeople, -6.4, 3.3)];

    /// <summary>The spectrum's rms width, in units of f₀.</summary>
    public static double RmsWidth { get; } = Math.Sqrt((Cut * Steepness / Math.Atan(Cut * Steepness)) - 1) / Steepness;

    /// <summary>Between the fitted counts, it interpolates in the logarithm of the count.</summary>
    public static Motion Of(int people)
    {
        if (people == 0)
            return default;
        int next = Math.Max(1, Array.FindIndex(Fits, fit => fit.People >= people));
        var (fewer, more) = (Fits[next - 1], Fits[next]);
        double way = Math.Log((double)people / fewer.People) / Math.Log((double)more.People / fewer.People);
        return new Motion(
            Decibels.ToPower(double.Lerp(fewer.ShareDb, more.ShareDb, way)),
            double.Lerp(fewer.CornerHz, more.CornerHz, way));
    }

    /// <summary>The Doppler shift below which this share of the moving power lies: the inverse of its CDF.</summary>
    public double ShiftHz(double quantile) =>
        CornerHz / Steepness * Math.Tan(((2 * quantile) - 1) * Math.Atan(Cut * Steepness));

    /// <summary>The whole channel's autocorrelation.</summary>
    public double Correlation(double seconds)
    {
        const int Steps = 256;
        double sum = 0;
        for (int step = 0; Share > 0 && step < Steps; step++)
            sum += Math.Cos(Math.Tau * ShiftHz(0.5 + ((step + 0.5) / (2 * Steps))) * seconds);
        return 1 - Share + (Share * sum / Steps);
    }
}
