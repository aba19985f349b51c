using VecComp.Coding.Functions;

namespace VecComp.Coding.Sections;

/// <summary>One digit of a tally, sent on a real dimension with its mean taken off.</summary>
internal sealed class Digit
{
    private const int SampledLevels = 512;

    private readonly long radix;
    private readonly double[] centres;

    private Digit(Tally tally, long place, long radix, Alphabet alphabet)
    {
        (Tally, Place, this.radix) = (tally, place, radix);
        centres = new double[tally.IsShared ? 1 : alphabet.Nodes];

        // Any centre decodes exactly, so a sample will do where every node has its own and the levels are many.
        int count = tally.IsShared ? alphabet.Levels : Math.Min(alphabet.Levels, SampledLevels);
        var random = SeededRandom.For(0, "digit-centres");
        int[] levels = [.. Enumerable.Range(0, count)
            .Select(level => count == alphabet.Levels ? level : random.NextInt(alphabet.Levels))];
        for (int node = 0; node < centres.Length; node++)
        {
            double sum = 0, squares = 0;
            foreach (int level in Largest(node) > 0 ? levels : [])
            {
                double value = Of(node, level);
                (sum, squares) = (sum + value, squares + (value * value));
            }
            centres[node] = sum / count;
            Energy += Math.Max(0, (squares / count) - (centres[node] * centres[node])) / centres.Length;
        }
        LargestSum = Enumerable.Range(0, alphabet.Nodes).Sum(Largest);
    }

    public Tally Tally { get; }

    /// <summary>What a unit of this digit is worth.</summary>
    public long Place { get; }

    /// <summary>The mean over nodes and levels of the centred digit's square.</summary>
    public double Energy { get; }

    public long LargestSum { get; }

    /// <summary>The digits of a tally in the smallest base that needs no more than so many, lowest first.</summary>
    public static IEnumerable<Digit> Slice(Tally tally, int digits, Alphabet alphabet)
    {
        long radix = Radix(tally, digits, alphabet), place = 1;
        for (int index = 0; index < digits; index++, place *= radix)
            yield return new Digit(tally, place, radix, alphabet);
    }

    public static long Radix(Tally tally, int digits, Alphabet alphabet)
    {
        long values = Enumerable.Range(0, tally.IsShared ? 1 : alphabet.Nodes).Max(tally.Largest) + 1;
        long radix = Math.Max(2, (long)Math.Pow(values, 1.0 / digits) - 1);
        while (System.Numerics.BigInteger.Pow(radix, digits) < values)
            radix++;
        return radix;
    }

    public long Of(int node, int level) => Tally.Of(node, level) / Place % radix;

    public long Largest(int node) => Math.Min(radix - 1, Tally.Largest(node) / Place);

    public double Centre(int node) => centres[Tally.IsShared ? 0 : node];

    /// <summary>The furthest that it lies from its centre.</summary>
    public double Peak(int node) => Math.Max(Centre(node), Largest(node) - Centre(node));
}
