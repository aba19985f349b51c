using System.Diagnostics;
using System.Numerics;
using System.Runtime.InteropServices;

namespace VecComp.Radio.WallClock;

/// <summary>
/// A simulated radio whose sample clock is the host's: samples arrive in packets, a slow reader overflows, and a late
/// burst is dropped. Its channel is flat, fixed and cheap, so that the host is what is tried. Each of the computation
/// point's antennas adds the nodes' antennas with signs from a Hadamard matrix, and the reverse.
/// </summary>
internal sealed class WallClockRadio : IRadio
{
    /// <summary>About those of a USB radio: its latency each way, and its driver's buffer.</summary>
    private const double LatencySeconds = 0.5e-3, BufferSeconds = 0.05;

    private const int Block = WallClockAir.BlockSamples, NoiseSamples = 1 << 16;

    private readonly WallClockAir air;
    private readonly int firstAntenna;
    private readonly Range heardAntennas;
    private readonly int lossBits;
    private readonly short[] noise = new short[2 * NoiseSamples];
    private readonly SeededRandom random;
    private readonly long latency, buffer;
    private long? position;
    private RadioFaults faults;

    public WallClockRadio(string path, RadioRole role)
    {
        air = new WallClockAir(path);
        (int nodes, int tx, int rx, double rate, _, double noiseAmplitude) = air.Settings;
        int node = Enumerable.Range(0, nodes).FirstOrDefault(index => RadioRole.Node(index) == role, -1);
        if (role.IsNode && node < 0)
        {
            air.Dispose();
            throw new InputException($"the wall-clock air has {nodes} nodes, and no {role.Name}.");
        }
        (firstAntenna, Channels, heardAntennas) =
            role.IsNode ? (rx + (node * tx), tx, 0..rx) : (0, rx, rx..(rx + (nodes * tx)));
        (latency, buffer) = ((long)(LatencySeconds * rate), (long)(BufferSeconds * rate));

        // Enough path loss that the sum of all nodes at full scale cannot overflow.
        lossBits = BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)Math.Max(nodes * tx, rx)));
        double deviation = Math.Clamp(short.MaxValue * noiseAmplitude / Math.Sqrt(2) / (1 << lossBits), 0.5, 1500);
        random = SeededRandom.For(1, "wall-clock noise", firstAntenna);
        for (int index = 0; index < noise.Length; index++)
            noise[index] = (short)Math.Round(deviation * random.NextGaussian());
        for (int channel = 0; channel < Channels; channel++)
            air.Touch(firstAntenna + channel);
    }

    public int Channels { get; }

    public double SampleRateHz => air.Settings.SampleRateHz;

    public double FrequencyHz => air.Settings.FrequencyHz;

    /// <summary>The end of the last whole block that has reached the host.</summary>
    private long Arrived => Math.Max(0, air.Now - latency) / Block * Block;

    public Received Read(SampleBlock destination, int offset, int count, TimeSpan timeout)
    {
        long from = position ??= Arrived;
        if (Arrived - from > buffer + Block)
            (from, faults) = (Arrived, faults with { Overflows = faults.Overflows + 1 });
        for (long since = Stopwatch.GetTimestamp(); Arrived <= from && Stopwatch.GetElapsedTime(since) < timeout;)
            Thread.Sleep(1);

        var read = new Received(from, (int)Math.Clamp(Arrived - from, 0, count));
        for (int done = 0, part; done < read.Count; done += part)
        {
            part = Math.Min(read.Count - done, Block - (int)((from + done) % Block));
            for (int channel = 0; channel < Channels; channel++)
                Hear(channel, from + done, destination[channel].Slice(offset + done, part));
        }
        position = read.EndSample;
        return read;
    }

    public void SkipTo(long sample) => position = Math.Max(position ?? sample, sample);

    public void Transmit(SampleBlock burst, int count, long startSample)
    {
        if (startSample + count - air.Now > air.RingSamples - buffer - latency)
        {
            throw new RunException(
                "bursts now lie further ahead than the wall-clock air holds. Lower the sample rate.");
        }

        bool late = startSample < air.Now + latency;
        for (int channel = 0; channel < Channels && !late; channel++)
            air.Send(firstAntenna + channel, startSample, burst[channel][..count]);
        if (late || startSample < air.Now)
            faults = faults with { LateBursts = faults.LateBursts + 1 };
    }

    public RadioFaults TakeFaults()
    {
        (RadioFaults taken, faults) = (faults, default);
        return taken;
    }

    public void Dispose() => air.Dispose();

    private void Hear(int channel, long from, Span<Iq16> samples)
    {
        Span<short> heard = MemoryMarshal.Cast<Iq16, short>(samples);
        noise.AsSpan(2 * random.NextInt(NoiseSamples - Block), heard.Length).CopyTo(heard);
        for (int antenna = heardAntennas.Start.Value; antenna < heardAntennas.End.Value; antenna++)
        {
            if (air.Heard(antenna, from / Block) is not { IsEmpty: false } block)
                continue;
            int ours = firstAntenna + channel - (firstAntenna == 0 ? 0 : air.Settings.ReceiveAntennas);
            int mixed = ours & (antenna - heardAntennas.Start.Value);
            short sign = (short)(BitOperations.PopCount((uint)mixed) % 2 == 0 ? 1 : -1);
            Add(MemoryMarshal.Cast<Iq16, short>(block[(int)(from % Block)..]), sign, heard);
        }
    }

    private void Add(ReadOnlySpan<short> sent, short sign, Span<short> heard)
    {
        (int index, int width) = (0, Vector<short>.Count);
        for (; index + width <= heard.Length; index += width)
        {
            Vector<short> arrived = (new Vector<short>(sent[index..]) >> lossBits) * sign;
            Vector.AddSaturate(new Vector<short>(heard[index..]), arrived).CopyTo(heard[index..]);
        }
        for (; index < heard.Length; index++)
            heard[index] = short.CreateSaturating(heard[index] + ((sent[index] >> lossBits) * sign));
    }
}
