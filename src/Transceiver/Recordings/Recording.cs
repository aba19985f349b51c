using System.Buffers.Text;
using System.Runtime.ExceptionServices;
using VecComp.Dsp.Combining;
using VecComp.Dsp.Modulation;
using VecComp.Files;
using VecComp.Link.Schemes;
using VecComp.Protocol.Access;
using VecComp.Radio.Sigmf;

namespace VecComp.Transceiver.Recordings;

/// <summary>What a <see cref="Recorder"/> wrote, decoded again in constant memory.</summary>
internal sealed class Recording : IDisposable
{
    private readonly string path;
    private Combiner? combiner;

    /// <param name="token">Without it, a keyed check is left out.</param>
    public Recording(string path, AccessToken? token = null)
    {
        this.path = path;
        Files = SigmfReader.Open(path);
        try
        {
            Link = LinkPlan.FromJson(Files.Job, path);
            Link = token?.Unlock(Link) ?? Link;
            if (Files.Channels != Link.ReceiveAntennas)
            {
                throw new InputException(
                    $"{path}: it has {Files.Channels} channels, but its job had {Link.ReceiveAntennas} antennas. " +
                    "Decode the whole recording, or the collection of all its channels.");
            }
        }
        catch
        {
            Files.Dispose();
            throw;
        }
    }

    public SigmfReader Files { get; }

    public LinkPlan Link { get; }

    /// <summary>
    /// The sinks are called in order, on the caller's thread, and get every frame before a damaged one.
    /// </summary>
    public void Decode(IReadOnlyList<IResultSink> sinks, Action<double>? progress, CancellationToken cancel)
    {
        using var ring = new FrameRing(Link, FrameRing.SpareCores);
        using IEnumerator<SigmfSegment> segments = Files.Segments().Where(segment => segment.Whole).GetEnumerator();
        ExceptionDispatchInfo? damage = null;
        for (int read = 0, done = 0; ; progress?.Invoke((double)++done / Files.SegmentCount))
        {
            cancel.ThrowIfCancellationRequested();
            try
            {
                while (damage is null && !ring.IsFull && segments.MoveNext())
                    Load(segments.Current, ++read, ring);
            }
            catch (InputException error)
            {
                damage = ExceptionDispatchInfo.Capture(error);
            }
            if (ring.Count == 0)
                break;
            Reception reception = ring.Take();
            foreach (IResultSink sink in sinks)
                sink.Accept(reception);
        }
        damage?.Throw();
    }

    public void Dispose() => Files.Dispose();

    private void Load(SigmfSegment segment, int number, FrameRing ring)
    {
        var fields = new JsonFields(segment.Round, $"{path}, segment {number}");
        DataRound round = ReadRound(fields);
        if (segment.Count == 0)
        {
            ring.Add(round, null);
            return;
        }
        if (segment.Count != FrameReceiver.CaptureSamples(Link.Frame(round)))
            throw fields.Damaged("rows");
        if (!round.Format.Scheme.CanEqualise(round))
            throw fields.Damaged("combiner");
        SampleBlock block = ring.NextBlock(segment.Count);
        Files.Read(segment, block);
        ring.Add(round, new Capture(block, segment.Count, segment.GlobalIndex));
    }

    private DataRound ReadRound(JsonFields fields)
    {
        var format = new FrameFormat(
            SchemeList.Find(fields.Text("mode")) ?? throw fields.Damaged("mode"),
            fields.Integer("streams", 1, int.MaxValue),
            fields.Integer("spread", 1, Ofdm.Subcarriers));
        int rows = fields.Integer("rows", 1, int.MaxValue);
        if (!Link.Allows(format, rows))
            throw fields.Damaged("rows");
        int blocks = fields.Has("check_blocks") ? fields.Integer("check_blocks", 0, int.MaxValue) : 0;
        if (!Link.Allows(format, rows, blocks))
            throw fields.Damaged("check_blocks");
        string senders = fields.Text("senders");
        if (senders.Length != Link.Nodes)
            throw fields.Damaged("senders");
        if (fields.Has("combiner"))
            combiner = ReadCombiner(fields);

        return new DataRound(
            fields.Whole("number", 0, 1L << 53),
            format,
            fields.Whole("first_row", 0, 1L << 53),
            rows,
            [.. senders.Select(mark => mark == '1')],
            fields.Flag("complete"),
            combiner)
        {
            Blocks = blocks,
        };
    }

    private Combiner ReadCombiner(JsonFields fields)
    {
        // Each stream has a complex weight for every antenna and a variance, on every subcarrier.
        string text = fields.Text("combiner");
        bool valid = Base64.IsValid(text, out int bytes);
        int streams = bytes / (sizeof(float) * Ofdm.Subcarriers * ((2 * Link.ReceiveAntennas) + 1));
        var read = new Combiner(Link.ReceiveAntennas, new Spreading(Math.Clamp(streams, 1, Link.Densest.Streams), 1));
        return valid
            && PackedPlanes.TryUnpack(Convert.FromBase64String(text), read.Weights.Re, read.Weights.Im, read.Variance)
            ? read
            : throw fields.Damaged("combiner");
    }
}
