namespace VecComp.Channels;

/// <summary>What each radio's oscillator and RF chains add to what its <see cref="ClockModel"/> always has.</summary>
internal sealed record Impairments
{
    /// <summary>The time in which the phase walks by <see cref="PhaseWalkDegrees"/>.</summary>
    public const double WalkSeconds = 5e-3;

    /// <summary>The time in which an antenna's two chains drift apart by <see cref="ChainDriftDegrees"/>.</summary>
    public const double DriftSeconds = 10;

    /// <summary>Where the spectrum of the phase jitter is 3 dB down.</summary>
    public const double JitterWidthHz = 100e3;

    /// <summary>Rms, as a random walk. Null is what the clock model has in the lab.</summary>
    public double? PhaseWalkDegrees { get; init; }

    /// <summary>Rms in one second, as a random walk.</summary>
    public double FrequencyWalkHz { get; init; }

    /// <summary>Rms, of the transmitter's synthesiser and again of the receiver's.</summary>
    public double PhaseJitterDegrees { get; init; }

    /// <summary>How far a chain's gain swings to either side across the band.</summary>
    public double ChainRippleDb { get; init; }

    /// <summary>The most by which a chain is early or late.</summary>
    public double ChainDelaySeconds { get; init; }

    public double ChainDriftDegrees { get; init; }

    /// <summary>Where the power amplifier saturates, above a radio's nominal power. Null is a linear one.</summary>
    public double? SaturationDb { get; init; }
}
