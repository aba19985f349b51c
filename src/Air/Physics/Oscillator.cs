using VecComp.Channels;

namespace VecComp.Air.Physics;

/// <summary>
/// One radio's clock offset, SFO, CFO and phase noise against the world's true clock, which counts samples. The figures
/// are assumptions drawn from data sheets and users' reports; none was measured on a radio.
/// </summary>
internal sealed class Oscillator
{
    private readonly long originSamples;
    private readonly double offsetSamples;
    private readonly double rateError;
    private readonly double driftPerSample;
    private readonly double tuningErrorCyclesPerSample;
    private readonly double carrierCyclesPerSample;
    private readonly PhaseWalk walk;
    private readonly FrequencyWalk wander;

    public Oscillator(WorldSettings settings, SeededRandom random)
    {
        double rate = settings.SampleRateHz;
        carrierCyclesPerSample = settings.FrequencyHz / rate;
        if (settings.Clocks == ClockModel.Shared)
        {
            tuningErrorCyclesPerSample = random.NextUniform(-5, 5) / rate;
            offsetSamples = random.NextUniform(-100e-9, 100e-9) * rate;
        }
        else if (settings.Clocks == ClockModel.Free)
        {
            rateError = random.NextUniform(-2e-6, 2e-6);
            driftPerSample = random.NextUniform(-1e-9, 1e-9) / rate;
            originSamples = (long)(random.NextUniform(0.1, 10) * rate);
            offsetSamples = random.NextDouble();
        }
        ulong seed = random.NextBits();
        walk = new PhaseWalk(seed, Math.Sqrt(settings.PhaseWalkRate / rate));
        wander = new FrequencyWalk(~seed, Math.Tau * settings.Impairments.FrequencyWalkHz / (rate * Math.Sqrt(rate)));
    }

    /// <summary>What this radio's sample counter shows at a true time.</summary>
    public double Local(double time) => originSamples + offsetSamples + time + Drift(time);

    /// <summary>The true time at which the counter shows <paramref name="local"/>.</summary>
    public double True(double local)
    {
        double nominal = local - originSamples - offsetSamples;
        return nominal - Drift(nominal - Drift(nominal - Drift(nominal)));
    }

    /// <summary>The carrier's phase error in radians: the SFO scaled to the carrier, tuning error and noise.</summary>
    public double Phase(double time) =>
        (Math.Tau * ((carrierCyclesPerSample * Drift(time)) + (tuningErrorCyclesPerSample * time))) + walk.At(time);

    private double Drift(double time) =>
        (time * (rateError + (driftPerSample * time / 2))) + (wander.At(time) / (Math.Tau * carrierCyclesPerSample));
}
