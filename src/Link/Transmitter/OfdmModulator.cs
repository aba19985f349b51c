using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace VecComp.Link.Transmitter;

/// <summary>Turns a resource grid into samples, pre-corrected for the node's CFO and SFO.</summary>
internal sealed class OfdmModulator(int antennas)
{
    private readonly OfdmModem modem = new();
    private readonly ComplexPlanes delayed = new(1, Ofdm.Subcarriers);
    private readonly ComplexPlanes symbol = new(1, Ofdm.SymbolSamples);
    private readonly Planes power = new(1, Ofdm.SymbolSamples);
    private volatile SampleBlock output = new(antennas, 1);

    public int SamplesOf(ComplexPlanes burst) => burst.Rows / antennas * Ofdm.SymbolSamples;

    /// <summary>
    /// Makes room for a burst and touches its pages. Another thread may do so while one is modulated.
    /// </summary>
    public SampleBlock Reserve(ComplexPlanes burst)
    {
        if (output.Capacity >= SamplesOf(burst))
            return output;
        var larger = new SampleBlock(antennas, SamplesOf(burst));
        larger.Clear();
        return output = larger;
    }

    /// <summary>
    /// The wanted amplitude, or the most that the limits allow. Pilots are scaled with the data, so an open-loop
    /// receiver sees only a weaker channel.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public double Limit(ComplexPlanes burst, double amplitude)
    {
        double peak = 0, energy = 0;
        for (int row = 0; row < burst.Rows; row++)
        {
            modem.Modulate(burst[row], symbol[0]);
            power.All.Clear();
            Vectors.AddPower(symbol[0], power[0]);
            peak = Math.Max(peak, TensorPrimitives.Max<float>(power[0]));
            energy += Vectors.Energy(burst[row]);
        }
        double meanPower = energy * antennas / (burst.Rows * Ofdm.Subcarriers);
        return Math.Min(amplitude, Math.Min(
            PowerLimits.PeakAmplitude / Math.Sqrt(peak), Math.Sqrt(Decibels.ToPower(PowerLimits.MeanDb) / meanPower)));
    }

    /// <summary>
    /// The only work between a beacon and the answer, for a burst that has been through <see cref="Limit"/>. SFO is
    /// corrected as a delay that grows from symbol to symbol, and CFO as a phase ramp.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public SampleBlock Modulate(ComplexPlanes burst, double amplitude, BurstTiming timing)
    {
        SampleBlock samples = Reserve(burst);
        for (int row = 0; row < burst.Rows; row++)
        {
            int start = row / antennas * Ofdm.SymbolSamples;
            Ofdm.Delay(burst[row], amplitude, timing.DelayAt(start + (Ofdm.SymbolSamples / 2)), delayed[0]);
            modem.Modulate(delayed[0], symbol[0]);
            Rotator.Apply(symbol[0], Vectors.Phasor(timing.PhaseAt(start)), timing.RadiansPerSample, symbol[0]);
            Samples.ToIq16(symbol[0], samples[row % antennas][start..]);
        }
        return samples;
    }
}
