using System.Numerics;
using VecComp.Air.Physics;
using VecComp.Channels;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;

namespace VecComp.Air;

/// <summary>
/// One radio in the world. Its sample numbers are on its own clock. What it receives depends on the sample number
/// alone, not on how the reads are cut.
/// </summary>
internal sealed class Station
{
    private const int Tile = Propagator.TileSamples;

    private readonly World world;
    private readonly double transmitDelay;
    private readonly double receiveDelay;
    private readonly double noisePower;
    private readonly ulong noiseSeed;
    private readonly AnalogChain[] transmitters;
    private readonly AnalogChain[] receivers;
    private readonly RfFrontEnd transmitting;
    private readonly RfFrontEnd receiving;
    private readonly ComplexPlanes tile;
    private readonly ComplexPlanes history;
    private long tileIndex = long.MinValue;

    public Station(World world, string name, int channels, bool isNode, int start)
    {
        WorldSettings settings = world.Settings;
        (this.world, Name, IsNode) = (world, name, isNode);
        var hardware = SeededRandom.For(settings.Seed, $"radio {name}");
        Oscillator = new Oscillator(settings, hardware);
        noiseSeed = hardware.NextBits();

        double transmitGain = 1;
        if (settings.Clocks != ClockModel.Ideal)
        {
            transmitDelay = receiveDelay = hardware.NextUniform(40, 160) / 2;
            transmitGain = Decibels.ToAmplitude(hardware.NextUniform(-3, 3));
        }
        else if (!isNode)
        {
            receiveDelay = hardware.NextInt(100);
        }

        const double Nominal = Ofdm.NominalAmplitude;
        noisePower = Decibels.ToPower(-settings.SnrDb) / OfdmModem.NoiseGain;
        double receiveGain = Nominal / Math.Sqrt(((isNode ? 1 : settings.LoadNodes) * Nominal * Nominal) + noisePower);
        var phases = SeededRandom.For(settings.Seed, $"start {name}", start);
        transmitters = new AnalogChain[channels];
        receivers = new AnalogChain[channels];
        for (int channel = 0; channel < channels; channel++)
        {
            transmitters[channel] =
                new AnalogChain(settings.Clocks, transmitGain, Nominal / Math.Sqrt(channels), phases);
            receivers[channel] = new AnalogChain(settings.Clocks, receiveGain, Nominal, phases);
        }
        transmitting = new RfFrontEnd(settings, channels, transmitGain, SeededRandom.For(noiseSeed, "transmit"));
        receiving = new RfFrontEnd(settings, channels, 1, SeededRandom.For(noiseSeed, "receive"));
        tile = new ComplexPlanes(channels, Tile);
        history = new ComplexPlanes(channels, receiving.Overlap == 0 ? 0 : Tile + receiving.Overlap);
    }

    public string Name { get; }

    public bool IsNode { get; }

    public int Channels => receivers.Length;

    public Oscillator Oscillator { get; }

    /// <summary>Extra loss on its transmissions, as from shadowing.</summary>
    public double LossDb { get; set; }

    /// <summary>The noise on one demodulated subcarrier.</summary>
    public double SubcarrierNoisePower => NoisePower * OfdmModem.NoiseGain * receivers[0].Gain.Power();

    private double NoisePower => noisePower * Decibels.ToPower(world.NoiseRiseDb);

    /// <summary>This radio's newest sample at a true time.</summary>
    public long SampleAt(long time) => (long)Math.Floor(Oscillator.Local(time));

    /// <summary>The first true time at which this radio's counter has reached <paramref name="sample"/>.</summary>
    public long TimeOf(long sample) => (long)Math.Ceiling(Oscillator.True(sample));

    public void Transmit(SampleBlock source, int offset, int count, long startSample)
    {
        var samples = new ComplexPlanes(Channels, count);
        for (int channel = 0; channel < Channels; channel++)
        {
            Samples.ToFloat(source[channel].Slice(offset, count), samples[channel]);
            transmitters[channel].Transmit(samples[channel].Slice(0, count));
        }
        samples = transmitting.Transmit(samples, startSample, Oscillator.True(startSample));
        if (LossDb + world.CommonLossDb is not 0 and double lossDb)
            Vectors.Scale(samples.All, Decibels.ToAmplitude(-lossDb), samples.All);
        double first = startSample + transmitDelay - transmitting.Lookahead;
        world.Add(new Burst(this, samples, first, Oscillator.True(first), Oscillator.True(first + samples.Length)));
    }

    public void Receive(SampleBlock destination, int offset, int count, long startSample)
    {
        for (int done = 0; done < count;)
        {
            long index = (startSample + done) >> BitOperations.Log2(Tile);
            if (index != tileIndex)
                Render(index);
            int first = (int)(startSample + done - (index * Tile)), length = Math.Min(Tile - first, count - done);
            for (int channel = 0; channel < Channels; channel++)
                Samples.ToIq16(tile[channel].Slice(first, length), destination[channel][(offset + done)..]);
            done += length;
        }
    }

    /// <summary>Which of the sender's samples arrives as this one, on the shortest path.</summary>
    public double Origin(Station sender, double sample) =>
        sender.Oscillator.Local(Oscillator.True(sample - receiveDelay)) - sender.transmitDelay;

    /// <summary>From the sender's samples to this station's, averaged over fading.</summary>
    public double MeanPowerGain(Station sender) =>
        (world.LinkBetween(sender, this).Amplitude * sender.transmitters[0].Gain * receivers[0].Gain).Power();

    /// <summary>
    /// The true gain on each subcarrier from an antenna of <paramref name="sender"/> to one of this station's, as that
    /// sample is taken. The delay that <see cref="Origin"/> gives is not in it.
    /// </summary>
    public void TrueChannel(Station sender, int from, int to, double sample, ComplexSpan destination)
    {
        Link link = world.LinkBetween(sender, this);
        int count = world.Multipath.Taps;
        double time = Oscillator.True(sample - receiveDelay);
        var taps = new ComplexSpan(stackalloc float[count], stackalloc float[count]);
        link.Between(sender, from, to).TapsAt(time, taps);
        Complex gain = link.Amplitude * sender.transmitters[from].Gain * receivers[to].Gain
            * Vectors.Phasor(sender.Oscillator.Phase(time) - Oscillator.Phase(time));
        for (int subcarrier = 0; subcarrier < Ofdm.Subcarriers; subcarrier++)
        {
            double radians = Math.Tau * Ofdm.BinOf(subcarrier) / Fft.Size;
            Complex chains = sender.transmitting.Response(from, radians, time) * receiving.Response(to, radians, time);
            destination.Set(subcarrier, gain * chains * Multipath.Response(taps, world.Multipath.LatestDelay, radians));
        }
    }

    private void Render(long index)
    {
        // The chains' filters need the end of the tile before.
        if (receiving.Overlap > 0 && tileIndex != index - 1)
            RenderAntennas(index - 1);
        RenderAntennas(tileIndex = index);
        for (int channel = 0; channel < Channels; channel++)
            receivers[channel].Receive(tile[channel]);
    }

    private void RenderAntennas(long index)
    {
        for (int channel = 0; channel < Channels; channel++)
            Noise.Fill(SeededRandom.For(noiseSeed, "", channel, index), NoisePower, tile[channel]);

        double first = (index * Tile) - receiveDelay + receiving.Lookahead, time = Oscillator.True(first);
        int reach = world.Multipath.Taps + Interpolator.HalfWidth;
        foreach (Burst burst in world.Bursts)
        {
            if (burst.Start < time + Tile + reach && burst.End > time - reach && world.Hears(this, burst.Sender))
                world.Propagator.Add(burst, world.LinkBetween(burst.Sender, this), Oscillator, first, tile);
        }
        receiving.Receive(tile, history, index * Tile, time);
    }
}
