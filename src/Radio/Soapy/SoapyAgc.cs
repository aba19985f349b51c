using Serilog;
using VecComp.Radio.Agc;

namespace VecComp.Radio.Soapy;

/// <summary>Closes the AGC loop on a device. All channels get one gain, so that their noise stays alike.</summary>
internal sealed class SoapyAgc(SoapyDevice device, Port[] ports, SampleClock clock)
{
    /// <summary>Samples that are on their way to the host when the gain changes still have the old one.</summary>
    private static readonly TimeSpan InFlight = TimeSpan.FromMilliseconds(3);

    private readonly AutomaticGainControl control = new(device.GainRangeDb(ports[0]));
    private long judgedUntil = long.MinValue;
    private bool announced;

    public PeakDetector Detector { get; } = new();

    /// <inheritdoc cref="IRadio.AdjustGain"/>
    public bool Adjust(long startSample, int count, long presentSample)
    {
        if (startSample < judgedUntil || Detector.Level(startSample, startSample + count) is not { } level)
            return false;
        bool changed = control.Update(level);
        judgedUntil = changed ? presentSample + clock.Samples(InFlight) : startSample + count;
        for (int port = 0; changed && port < ports.Length; port++)
            device.SetGain(ports[port], control.GainDb);
        if (changed || !announced)
        {
            Log.Information(
                "AGC {Verb:l} rx_gain at {Gain} dB, after a peak of {Peak:0} dBFS with {Clipped:0.#}% clipped.",
                changed ? "sets" : "leaves", control.GainDb, level.PeakDbfs, 100 * level.ClippedShare);
        }
        announced = true;
        return changed;
    }
}
