using System.Diagnostics;
using VecComp.Air.Physics;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;

namespace VecComp.Air.Server;

/// <summary>Fault injection, from any thread. A radio's faults go by its name, and end when it detaches.</summary>
internal sealed class StagedFaults(SharedWorld shared)
{
    private int interferers;

    /// <summary>An overflow: the radio's next read starts this much later.</summary>
    /// <param name="after">Virtual time until the loss.</param>
    public void LoseSamples(string name, long count, TimeSpan? after = null) => Change(name, radio =>
    {
        radio.SamplesToLose += count;
        radio.LosesFromSample = after is { } time ? radio.Station.SampleAt(Later(time)) : long.MinValue;
    });

    /// <summary>
    /// The radio neither delivers nor sends for a stretch of wall time. The world goes on without a node, and stands
    /// still with a computation point.
    /// </summary>
    public void Stall(string name, TimeSpan duration) => Change(name, radio =>
    {
        radio.StalledUntilTimestamp = Stopwatch.GetTimestamp() + (long)(duration.TotalSeconds * Stopwatch.Frequency);
        if (radio.Station.IsNode)
            shared.LeaveBehind(radio);
    });

    /// <summary>The radio disappears, as when its cable is pulled.</summary>
    public void Unplug(string name) => Change(name, radio => radio.Connection.Dispose());

    /// <summary>A dead antenna sends nothing and receives only noise.</summary>
    public void SetAntenna(string name, int antenna, bool dead) => Change(name, radio =>
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)antenna, (uint)radio.Station.Channels);
        _ = dead ? radio.DeadAntennas.Add(antenna) : radio.DeadAntennas.Remove(antenna);
        radio.NoiseOnly = radio.DeadAntennas.Count == 0
            ? null
            : new World(shared.World.Settings).Attach(name, radio.Station.Channels, radio.Station.IsNode);
    });

    /// <summary>More receive gain than the operator should have set. Samples clip at full scale.</summary>
    public void SetExtraGain(string name, double gainDb) =>
        Change(name, radio => radio.ExtraGain = Decibels.ToAmplitude(gainDb));

    /// <summary>The radio's bursts arrive this much weaker, at everyone.</summary>
    public void AddLoss(string name, double lossDb) => Change(name, radio => radio.Station.LossDb += lossDb);

    /// <summary>Every burst arrives this much weaker, so the SNR falls and nothing clips.</summary>
    public void SetCommonLoss(double lossDb)
    {
        lock (shared.Gate)
            shared.World.CommonLossDb = lossDb;
    }

    /// <summary>A continuous-wave interferer that every radio receives, starting as soon as it can.</summary>
    /// <param name="powerDb">Relative to a radio at nominal power.</param>
    /// <param name="after">Virtual time by which it starts later.</param>
    public void SendTone(double offsetHz, double powerDb, TimeSpan duration, TimeSpan after = default) => Interfere(
        powerDb, duration, after,
        (_, n) => Vectors.Phasor(Math.Tau * offsetHz * n / shared.World.Settings.SampleRateHz));

    /// <summary>Like <see cref="SendTone"/>, but filling the band, as a wider Wi-Fi packet does.</summary>
    public void SendNoise(double powerDb, TimeSpan duration, TimeSpan after = default) =>
        Interfere(powerDb, duration, after, (random, _) => random.NextComplexGaussian());

    private void Interfere(
        double powerDb, TimeSpan duration, TimeSpan after, Func<SeededRandom, int, System.Numerics.Complex> sample)
    {
        lock (shared.Gate)
        {
            World world = shared.World;
            var random = SeededRandom.For(world.Settings.Seed, "interference", interferers++);
            var samples = new ComplexPlanes(1, (int)(duration.TotalSeconds * world.Settings.SampleRateHz));
            double amplitude = Ofdm.NominalAmplitude * Decibels.ToAmplitude(powerDb);
            for (int n = 0; n < samples.Length; n++)
                samples[0, n] = amplitude * sample(random, n);

            Station station = world.Attach("interferer", 1, isNode: false);
            long start = Later(after) + World.LeadSamples;
            world.Add(new Burst(station, samples, station.Oscillator.Local(start), start, start + samples.Length));
        }
    }

    private long Later(TimeSpan by) => shared.Present + (long)(by.TotalSeconds * shared.World.Settings.SampleRateHz);

    private void Change(string name, Action<AttachedRadio> change)
    {
        lock (shared.Gate)
            change(shared.Find(name) ?? throw new ArgumentException($"{name} is not attached.", nameof(name)));
    }
}
