using System.Numerics;
using VecComp.Air;
using VecComp.Air.Server;
using VecComp.Channels;
using VecComp.Common;
using VecComp.Files.Settings;
using VecComp.Radio;
using VecComp.Radio.Profiles;
using VecComp.Simd;

namespace VecComp.Tests.Support;

/// <summary>A simulated air in this process, and ways to put radios in it and see what they hear.</summary>
internal sealed class RadioBench(WorldSettings? settings = null, TimeSpan? patience = null) : IDisposable
{
    public const int Millisecond = 7680;
    public const int ReadSamples = 4096;

    public static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(100);

    /// <summary>One path, little noise and perfect clocks, so that a burst arrives as it was sent.</summary>
    public static readonly WorldSettings Clean =
        new() { Channel = ChannelModel.Awgn, Clocks = ClockModel.Ideal, SnrDb = 40 };

    private readonly List<IRadio> radios = [];

    // A loaded machine must not be taken for a frozen node.
    public AirServer Air { get; } = new(settings ?? Clean, patience: patience ?? TimeSpan.FromMinutes(2));

    /// <summary>White QPSK at −18 dBFS on the first channel.</summary>
    public static SampleBlock Burst(int channels, int count, ulong seed)
    {
        var random = new SeededRandom(seed);
        var burst = new SampleBlock(channels, count);
        foreach (ref Iq16 sample in burst[0])
            sample = new Iq16((short)((random.NextInt(2) * 5800) - 2900), (short)((random.NextInt(2) * 5800) - 2900));
        return burst;
    }

    /// <summary>The next samples, however long they take.</summary>
    public static Received Next(IRadio radio, SampleBlock block, int offset = 0, int count = ReadSamples)
    {
        for (int attempt = 0; attempt < 1200; attempt++)
        {
            if (radio.Read(block, offset, count, ReadTimeout) is { Count: > 0 } received)
                return received;
        }
        throw new TimeoutException("The radio delivers nothing.");
    }

    public static long Present(IRadio radio)
    {
        var block = new SampleBlock(radio.Channels, ReadSamples);
        long present = Next(radio, block).EndSample;
        while (radio.Read(block, 0, ReadSamples, TimeSpan.Zero) is { Count: > 0 } received)
            present = received.EndSample;
        return present;
    }

    /// <summary>An unbroken stretch of samples.</summary>
    public static SampleBlock Capture(IRadio radio, long start, int count)
    {
        var block = new SampleBlock(radio.Channels, count);
        radio.SkipTo(start);
        for (int done = 0; done < count;)
        {
            Received received = Next(radio, block, done, Math.Min(ReadSamples, count - done));
            if (received.StartSample < start)
            {
                int unwanted = (int)Math.Min(start - received.StartSample, received.Count);
                for (int channel = 0; channel < block.Channels; channel++)
                    block[channel][unwanted..received.Count].CopyTo(block[channel]);
                received = new Received(start, received.Count - unwanted);
            }
            Assert.Equal(start + done, received.StartSample);
            done += received.Count;
        }
        return block;
    }

    public static double PowerDb(ReadOnlySpan<Iq16> samples) =>
        Decibels.FromPower(Correlate(samples, samples).Real / samples.Length);

    public static Complex Correlate(ReadOnlySpan<Iq16> a, ReadOnlySpan<Iq16> b)
    {
        Complex sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += new Complex(a[i].I, -a[i].Q) * new Complex(b[i].I, b[i].Q);
        return sum / (Iq16.FullScale * Iq16.FullScale);
    }

    /// <summary>Where the sent samples match best, and how well: 1 is a perfect copy but for a complex gain.</summary>
    public static (int Lag, double Match) Find(ReadOnlySpan<Iq16> sent, ReadOnlySpan<Iq16> heard)
    {
        ReadOnlySpan<Iq16> head = sent[..Math.Min(sent.Length, 64)];
        (int best, double peak) = (0, 0);
        for (int lag = 0; lag + sent.Length <= heard.Length; lag++)
        {
            if (Correlate(head, heard[lag..]).Magnitude is var size && size > peak)
                (best, peak) = (lag, size);
        }
        heard = heard.Slice(best, sent.Length);
        double energies = Correlate(sent, sent).Real * Correlate(heard, heard).Real;
        return (best, Correlate(sent, heard).Magnitude / Math.Sqrt(energies));
    }

    /// <summary>Reads as a node does, on a thread of its own, until it is told to stop.</summary>
    public static Task Listen(IRadio radio, Action<SampleBlock, Received> heard, CancellationToken stop) =>
        Task.Factory.StartNew(
            () =>
            {
                var block = new SampleBlock(radio.Channels, ReadSamples);
                while (!stop.IsCancellationRequested)
                {
                    if (radio.Read(block, 0, ReadSamples, ReadTimeout) is { Count: > 0 } received)
                        heard(block, received);
                }
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);

    /// <summary>A profile for this air, from lines of TOML.</summary>
    public RadioProfile Profile(string lines) =>
        RadioProfile.Read(SettingsFile.Parse($"air = '{Air.Address}'\n{lines}", "bench.toml"));

    public IRadio Open(RadioRole role, string lines = "")
    {
        radios.Add(Radios.Open(Profile(lines), role));
        return radios[^1];
    }

    public void Dispose()
    {
        foreach (IRadio radio in radios)
            radio.Dispose();
        Air.Dispose();
    }
}
