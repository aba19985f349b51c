using System.Globalization;
using VecComp.Link.Frames;
using VecComp.Protocol.Control;

namespace VecComp.Protocol.InBand;

/// <summary>The job as it is broadcast.</summary>
internal static class JobNotices
{
    /// <summary>Compressed. At a bit a resource element this takes a tenth of a second.</summary>
    public const int MostBytes = 64 << 10;

    public static byte[] Pack(LinkPlan link, IReadOnlyList<string> names)
    {
        var notice = new JobNotice
        {
            LinkPlan = link.ToJson().ToJsonString(),
            Names = { names.SequenceEqual(UsualNames(link.Nodes)) ? [] : names },
        };
        byte[] packed = Compression.Pack(notice, quality: 11);
        return packed.Length <= MostBytes && notice.CalculateSize() <= Compression.MostBytes
            ? packed
            : throw new InputException(
                $"This job and its codebook take {packed.Length:N0} bytes, and --control air can broadcast " +
                $"{MostBytes:N0}. Use a smaller code or shorter names, or --control grpc.");
    }

    public static (LinkPlan Link, IReadOnlyList<string> Names) Unpack(byte[] packed)
    {
        JobNotice notice = Compression.Unpack(packed, JobNotice.Parser) ?? new JobNotice();
        var link = LinkPlan.Parse(notice.LinkPlan, "the computation point");
        return (link, notice.Names.Count == link.Nodes ? notice.Names : [.. UsualNames(link.Nodes)]);
    }

    private static IEnumerable<string> UsualNames(int nodes) =>
        Enumerable.Range(1, nodes).Select(node => string.Create(CultureInfo.InvariantCulture, $"node{node}"));
}
