namespace VecComp.Link.Frames;

/// <summary>What no node's burst may exceed, whatever its readings and its grant.</summary>
internal static class PowerLimits
{
    /// <summary>A burst's mean power, above nominal.</summary>
    public const double MeanDb = 6;

    /// <summary>As a share of full scale. The rest is for the peaks that a fractional delay raises.</summary>
    public const double PeakAmplitude = 0.8;

    /// <summary>The PAPR that about one OFDM frame in 500 exceeds.</summary>
    private const double PaprDb = 12;

    /// <summary>Streams with equal symbols add in amplitude, not power. A node reports what this misses.</summary>
    private const double UnevennessDb = 1;

    /// <summary>The back-off that keeps a frame of the loudest codeword within both limits.</summary>
    public static double HeadroomDb(Code code, int antennas)
    {
        double peakDb = Decibels.FromPower(antennas * Math.Pow(PeakAmplitude / Ofdm.NominalAmplitude, 2));
        return Math.Max(0, Decibels.FromPower(code.PeakEnergy) - Math.Min(MeanDb - UnevennessDb, peakDb - PaprDb));
    }
}
