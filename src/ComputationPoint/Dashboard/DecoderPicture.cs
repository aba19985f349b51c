using System.Numerics;
using System.Text.Json.Serialization;
using VecComp.Coding;
using VecComp.Coding.Sections;

namespace VecComp.ComputationPoint.Dashboard;

/// <summary>What the decoder has before it decides, for one section of the codeword. Points are [x, y].</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(HistogramPicture), "histogram")]
[JsonDerivedType(typeof(LatticePicture), "lattice")]
[JsonDerivedType(typeof(ConstellationPicture), "constellation")]
internal abstract record DecoderPicture
{
    /// <summary>The received constellation over the latest frames, newest first.</summary>
    public float[][] Points { get; init; } = [];

    /// <summary>How many of the points each of those frames has given.</summary>
    public int[] Frames { get; init; } = [];
}

/// <summary>A point is a despread bin: the counts at two neighbouring levels.</summary>
/// <param name="Counts">Nodes at each level in the latest row, before rounding.</param>
internal sealed record HistogramPicture(double Low, double Step, float[] Counts, int[]? TrueCounts) : DecoderPicture;

/// <summary>Scaled so that the possible sums are the whole numbers, and their cells the squares around them.</summary>
internal sealed record LatticePicture(string XName, string YName) : DecoderPicture;

internal sealed record ConstellationPicture(string Function, int Slots, Site[] Sites) : DecoderPicture;

/// <summary>A possible sum.</summary>
/// <param name="Rank">Of its value among all values.</param>
/// <param name="Cell">Empty if the codeword has more slots, where a cell in one of them would mean nothing.</param>
internal sealed record Site(float[] At, double Value, int Rank, float[][] Cell);

/// <summary>
/// Pictures a designed constellation if the code has one, and otherwise its first section. The points build up over
/// frames, as on a signal analyser with persistence.
/// </summary>
internal sealed class DecoderPictureBuilder
{
    public const int KeptFrames = 40;
    public const int PointsPerFrame = FrameSnapshot.MostSums;

    private const int MostSites = 600;

    private readonly Queue<float[][]> persistence = [];
    private (SumTable Table, Site[] Sites)? drawn;
    private (Section Section, int Nodes)? persisting;

    /// <param name="trueLevels">Of the frame's last row, if they are known.</param>
    public DecoderPicture? Add(FrameSnapshot frame, int[]? trueLevels)
    {
        if (frame.Sums is [] || frame.Run.Plan.Link.Code is not Codebook code)
            return null;
        Section section = code.Designed is [var designed, ..] ? designed : code.Sections[0];
        int firstSlot = code.Sections.TakeWhile(other => other != section).Sum(other => other.Slots);
        DecoderPicture latest = section switch
        {
            HistogramSection histogram => Build(histogram, frame.Sums, trueLevels),
            DigitSection digits => Build(digits, frame),
            _ => Build((ConstellationSection)section, firstSlot, frame.Sums),
        };

        // Only a designed constellation has other sums for another number of nodes.
        (Section, int) plane = (section, section is ConstellationSection ? frame.Sums[0].Nodes : 0);
        if (persisting != plane)
            persistence.Clear();
        persisting = plane;
        persistence.Keep(latest.Points, KeptFrames);
        float[][][] frames = [.. persistence.Reverse()];
        return latest with
        {
            Points = [.. frames.SelectMany(points => points)],
            Frames = [.. frames.Select(points => points.Length)],
        };
    }

    private static HistogramPicture Build(HistogramSection section, ReceivedSum[] sums, int[]? trueLevels)
    {
        Quantiser quantiser = section.Alphabet.Quantiser;
        float Count(ReceivedSum sum, int level) =>
            level < quantiser.Levels ? (float)section.SoftCount(level, sum.Slots, sum.Nodes) : 0;
        IEnumerable<int> levels = Enumerable.Range(0, quantiser.Levels);
        float[] counts = [.. levels.Select(level => Count(sums[0], level))];
        int[]? truth = trueLevels is null ? null : [.. levels.Select(level => trueLevels.Count(level))];

        // The bins beyond the readings are empty, and would put nearly every point at the origin.
        int first = Math.Max(0, Array.FindIndex(counts, count => count > 0.5f) - 1) / 2;
        int last = Math.Min(counts.Length - 1, Array.FindLastIndex(counts, count => count > 0.5f) + 1) / 2;
        IEnumerable<float[]> points = sums.SelectMany(sum => Enumerable.Range(first, last - first + 1)
            .Select(bin => (float[])[Count(sum, 2 * bin), Count(sum, (2 * bin) + 1)]));
        return new HistogramPicture(quantiser.Low, quantiser.Step, counts, truth)
        {
            Points = [.. points.Take(PointsPerFrame)],
        };
    }

    private static LatticePicture Build(DigitSection section, FrameSnapshot frame)
    {
        // The count hardly varies, so a slot with two digits shows more.
        int slot = section is { CountsNodes: true, Digits.Count: >= 3 } ? 1 : 0;
        int first = (2 * slot) - section.FirstDigit;
        string Name(int digit) =>
            digit < 0 ? "nodes" : digit < section.Digits.Count ? $"sum of digit {digit + 1}" : "unused";
        float Units(int digit, double value, int nodes) => (float)(
            digit < 0 ? value / (section.Step * section.CountGain)
            : (value / section.Step) + (digit < section.Digits.Count
                ? Centres(section.Digits[digit], nodes, frame.Heard)
                : 0));
        float[] PointOf(ReceivedSum sum) =>
            [Units(first, sum.Slots[slot].Real, sum.Nodes), Units(first + 1, sum.Slots[slot].Imaginary, sum.Nodes)];
        return new LatticePicture(Name(first), Name(first + 1)) { Points = [.. frame.Sums.Select(PointOf)] };
    }

    /// <summary>What the nodes of a row together took off a digit.</summary>
    private static double Centres(Digit digit, int nodes, bool[] heard) => digit.Tally.IsShared
        ? nodes * digit.Centre(0)
        : Enumerable.Range(0, heard.Length).Where(node => heard[node]).Sum(digit.Centre);

    private static float[] Pair(Complex point) => [(float)point.Real, (float)point.Imaginary];

    private static Site[] SitesOf(SumTable table)
    {
        Complex[] sums = [.. table.Sums[0].Zip(table.Sums[1], (re, im) => new Complex(re, im))];
        double reach = (2 * sums.Max(sum => sum.Magnitude)) + 1;
        return [.. sums.Select((at, sum) => new Site(
            Pair(at),
            table.Values[sum],
            table.Classes[sum],
            table.Dimensions == 2 ? [.. VoronoiCells.Of(at, sums, Complex.Zero, reach).Select(Pair)] : []))];
    }

    /// <summary>Each number of nodes has its own sums, so only rows with as many as the latest are drawn.</summary>
    private ConstellationPicture Build(ConstellationSection section, int slot, ReceivedSum[] sums)
    {
        int nodes = sums[0].Nodes;
        Site[] sites = [];
        if (section.Tables.ElementAtOrDefault(nodes) is { Count: <= MostSites } table)
        {
            sites = drawn?.Table == table ? drawn.Value.Sites : SitesOf(table);
            drawn = (table, sites);
        }
        float[][] points = [.. sums.Where(sum => sum.Nodes == nodes).Select(sum => Pair(sum.Slots[slot]))];
        return new ConstellationPicture(section.Constellation.Function.Name, section.Slots, sites) { Points = points };
    }
}
