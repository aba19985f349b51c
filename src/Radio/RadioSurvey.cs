using System.Diagnostics;
using System.Numerics;
using VecComp.Radio.Agc;

namespace VecComp.Radio;

/// <summary>One channel's level, with a full-scale tone at 0 dBFS.</summary>
/// <param name="PowerDbfs">Without the DC offset.</param>
/// <param name="ClippedShare">Of the samples, from 0 to 1.</param>
internal sealed record ChannelLevel(double PowerDbfs, double PeakDbfs, double DcDbfs, double ClippedShare);

/// <summary>What a radio delivered while it listened for a while.</summary>
internal sealed record RadioSurvey(long Samples, long LostSamples, int Gaps, IReadOnlyList<ChannelLevel> Levels)
{
    private const int ReadSamples = 1 << 14;
    private const int ClippedFrom = PeakDetector.ClippedFrom;

    private static readonly TimeSpan ReadTimeout = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan GiveUpAfter = TimeSpan.FromSeconds(15);

    /// <param name="duration">On the radio's own clock.</param>
    public static RadioSurvey Take(IRadio radio, TimeSpan duration, CancellationToken stop)
    {
        var block = new SampleBlock(radio.Channels, ReadSamples);
        var meters = new Meter[radio.Channels];
        long wanted = (long)(duration.TotalSeconds * radio.SampleRateHz), samples = 0, lost = 0;
        long lastHeard = Stopwatch.GetTimestamp(), next = 0;
        int gaps = 0;
        while (samples + lost < wanted || samples == 0)
        {
            stop.ThrowIfCancellationRequested();
            Received read = radio.Read(block, 0, ReadSamples, ReadTimeout);
            if (read.Count == 0)
            {
                if (Stopwatch.GetElapsedTime(lastHeard) > GiveUpAfter)
                    throw new RunException($"no sample came in {GiveUpAfter.TotalSeconds} s. Check the radio's cable.");
                continue;
            }

            if (samples > 0 && read.StartSample != next)
                (gaps, lost) = (gaps + 1, lost + read.StartSample - next);
            (samples, next, lastHeard) = (samples + read.Count, read.EndSample, Stopwatch.GetTimestamp());
            for (int channel = 0; channel < meters.Length; channel++)
                meters[channel].Add(block[channel][..read.Count]);
        }
        return new RadioSurvey(samples, lost, gaps, [.. meters.Select(meter => meter.Level(samples))]);
    }

    private struct Meter
    {
        private Complex sum;
        private double energy;
        private long peak;
        private long clipped;

        public void Add(ReadOnlySpan<Iq16> samples)
        {
            long sumI = 0, sumQ = 0, total = 0, greatest = peak, atRail = 0;
            foreach (Iq16 sample in samples)
            {
                long i = sample.I, q = sample.Q, power = (i * i) + (q * q);
                (sumI, sumQ, total, greatest) = (sumI + i, sumQ + q, total + power, Math.Max(greatest, power));
                if (power >= ClippedFrom * ClippedFrom && Math.Max(Math.Abs(i), Math.Abs(q)) >= ClippedFrom)
                    atRail++;
            }
            (sum, energy, peak, clipped) = (sum + new Complex(sumI, sumQ), energy + total, greatest, clipped + atRail);
        }

        public readonly ChannelLevel Level(long count)
        {
            double dc = Math.Pow(sum.Magnitude / count, 2);
            return new ChannelLevel(Dbfs((energy / count) - dc), Dbfs(peak), Dbfs(dc), (double)clipped / count);
        }

        private static double Dbfs(double power) =>
            Decibels.FromPower(Math.Max(power / (Iq16.FullScale * Iq16.FullScale), 1e-12));
    }
}
