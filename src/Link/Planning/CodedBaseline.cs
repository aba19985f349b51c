using MathNet.Numerics;

namespace VecComp.Link.Planning;

/// <summary>
/// The airtime of not computing over the air: nodes send their levels' bits with a good code, several at a time, to a
/// zero-forcing receiver in Rayleigh fading. Each gets the ergodic rate at its own SNR, 3 dB short of capacity and at
/// most 1024-QAM. The baseline gets the benefit of each doubt: perfect CSI and front ends, no ranging, no control
/// messages, and no error.
/// </summary>
/// <param name="Users">Nodes sending at once: the number that takes least airtime.</param>
/// <param name="BitsPerElement">Of all of them together, when every node has as much to send.</param>
/// <param name="FrameSymbols">The most data between two beacons.</param>
internal sealed record CodedBaseline(int Users, double BitsPerElement, double BitsPerRow, int FrameSymbols)
{
    public const int MostBits = 10;

    private const double CapacityGap = 2;
    private const int LeastFrameSymbols = 64;

    /// <param name="snrsDb">Of each node that has readings to send.</param>
    public static CodedBaseline For(Job job, IReadOnlyList<double> snrsDb)
    {
        KeyValuePair<double, int>[] kinds = [.. snrsDb.CountBy(Decibels.ToPower)];
        double BitsWith(int users) =>
            users * snrsDb.Count / kinds.Sum(kind => kind.Value / Rate(kind.Key, job.ReceiveAntennas - users + 1));
        int best = Enumerable.Range(1, Math.Min(snrsDb.Count, job.ReceiveAntennas)).MaxBy(BitsWith);
        double bitsPerRow = snrsDb.Count * Math.Log2(job.Coding.Quantiser.Levels);
        return new CodedBaseline(best, BitsWith(best), bitsPerRow, LeastFrameSymbols);
    }

    /// <summary>With frames as long as a link's, if those are longer.</summary>
    public CodedBaseline Beside(LinkPlan link) => this with { FrameSymbols = Math.Max(FrameSymbols, link.DataSymbols) };

    /// <summary>
    /// One user's E[min(10, log₂(1 + SINR/2))], where the SINR is the SNR times a sum of <paramref name="diversity"/>
    /// unit exponentials. The integral runs over the logarithm of that sum, in which the density is smooth.
    /// </summary>
    public static double Rate(double snr, int diversity)
    {
        const int Steps = 96;
        double low = -(5 / Math.Sqrt(diversity)) - (9.0 / diversity), high = Math.Log(1 + (12 / Math.Sqrt(diversity)));
        double step = (high - low) / Steps, norm = SpecialFunctions.GammaLn(diversity);
        double rate = 0;
        for (int index = 0; index < Steps; index++)
        {
            double logarithm = Math.Log(diversity) + low + ((index + 0.5) * step), gain = Math.Exp(logarithm);
            rate += step * Math.Exp((diversity * logarithm) - gain - norm)
                * Math.Min(MostBits, Math.Log2(1 + (snr * gain / CapacityGap)));
        }
        return rate;
    }

    /// <summary>With a beacon, two blocks of pilots and whole OFDM symbols in each round.</summary>
    /// <param name="batches">In how many lots the rows come. A round cannot hold rows that do not exist yet.</param>
    public double ResourceElements(double rows, double batches)
    {
        batches = Math.Clamp(batches, 1, Math.Max(1, rows));
        double data = Math.Ceiling(rows / batches * BitsPerRow / (BitsPerElement * Ofdm.Subcarriers));
        int overhead = Beacon.Symbols + (PilotPlan.Blocks * new PilotPlan(0, Users, 1).SymbolsPerBlock);
        return batches * (data + (Math.Ceiling(data / FrameSymbols) * overhead)) * Ofdm.Subcarriers;
    }

    /// <summary>What so many bytes would take on this uplink.</summary>
    public double Price(double bytes) => 8 * bytes / BitsPerElement;
}
