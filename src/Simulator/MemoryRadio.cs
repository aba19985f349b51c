using VecComp.Air;
using VecComp.Radio;

namespace VecComp.Simulator;

/// <summary>A station of a world in this process, as a radio.</summary>
/// <param name="now">The world's true time.</param>
/// <param name="advance">Lets the world run from one true time to another. A read that waits calls it.</param>
internal sealed class MemoryRadio(Station station, WorldSettings world, Func<long> now, Action<long, long> advance)
    : IRadio
{
    private long position = station.SampleAt(now());
    private int lateBursts;

    public Station Station => station;

    /// <summary>A burst that is handed over with less lead is late.</summary>
    public long LeadSamples { get; set; } = World.LeadSamples;

    public int Channels => station.Channels;

    public double SampleRateHz => world.SampleRateHz;

    public double FrequencyHz => world.FrequencyHz;

    public Received Read(SampleBlock destination, int offset, int count, TimeSpan timeout)
    {
        if (timeout > TimeSpan.Zero)
            advance(station.TimeOf(position), station.TimeOf(position + count));
        var read = new Received(position, (int)Math.Clamp(station.SampleAt(now()) - position, 0, count));
        station.Receive(destination, offset, read.Count, position);
        position = read.EndSample;
        return read;
    }

    public void SkipTo(long sample) => position = Math.Max(position, sample);

    public void Transmit(SampleBlock burst, int count, long startSample)
    {
        if (startSample < position + LeadSamples)
            lateBursts++;
        else
            station.Transmit(burst, 0, count, startSample);
    }

    public RadioFaults TakeFaults() => new(Interlocked.Exchange(ref lateBursts, 0), 0, 0);

    public void Dispose()
    {
    }
}
