using System.Diagnostics;

namespace VecComp.Air.Server;

/// <summary>A station with a program behind it: how far it has read, and the faults staged for it.</summary>
internal sealed class AttachedRadio(Station station, IDisposable connection) : IDisposable
{
    public Station Station { get; } = station;

    public IDisposable Connection { get; } = connection;

    /// <summary>The first sample that it has neither read nor lost.</summary>
    public long NextSample { get; set; } = long.MinValue;

    /// <summary>The end of the furthest read that it has asked for, which is what its clock shows.</summary>
    public long AskedSample { get; private set; } = long.MinValue;

    public long AskedTime { get; private set; }

    /// <summary>The true time that a blocked read needs.</summary>
    public long? AwaitedTime { get; set; }

    // Spinning would take the processor from the very radios that are awaited.
    public ManualResetEventSlim Wake { get; } = new(initialState: false, spinCount: 0);

    /// <summary>For how long a computation point has been waiting for it to read on.</summary>
    public TimeSpan HeldFor { get; set; }

    /// <summary>Whether the world has stopped waiting for it.</summary>
    public bool LeftBehind { get; set; }

    public long StalledUntilTimestamp { get; set; }

    public bool Stalled => Stopwatch.GetTimestamp() < StalledUntilTimestamp;

    public int BurstsSent { get; private set; }

    public long SamplesToLose { get; set; }

    public long LosesFromSample { get; set; }

    public double ExtraGain { get; set; } = 1;

    public HashSet<int> DeadAntennas { get; } = [];

    /// <summary>The same radio in an empty world, which supplies a dead antenna's noise.</summary>
    public Station? NoiseOnly { get; set; }

    public void Ask(long sample)
    {
        if (sample > AskedSample)
            (AskedSample, AskedTime, HeldFor) = (sample, Station.TimeOf(sample), TimeSpan.Zero);
    }

    public void Receive(SampleBlock destination, int count, long startSample)
    {
        Station.Receive(destination, 0, count, startSample);
        if (NoiseOnly is not null)
        {
            var noise = new SampleBlock(Station.Channels, count);
            NoiseOnly.Receive(noise, 0, count, startSample);
            foreach (int antenna in DeadAntennas)
                noise[antenna].CopyTo(destination[antenna]);
        }

        for (int channel = 0; ExtraGain != 1 && channel < Station.Channels; channel++)
        {
            foreach (ref Iq16 sample in destination[channel][..count])
                sample = new Iq16(Amplify(sample.I), Amplify(sample.Q));
        }
    }

    public void Transmit(SampleBlock burst, int count, long startSample)
    {
        foreach (int antenna in DeadAntennas)
            burst[antenna].Clear();
        Station.Transmit(burst, 0, count, startSample);
        BurstsSent++;
    }

    public void Dispose() => Wake.Dispose();

    private short Amplify(short value) =>
        (short)Math.Clamp(Math.Round(value * ExtraGain), short.MinValue, short.MaxValue);
}
