using System.Collections.Concurrent;
using VecComp.Link.Check;

namespace VecComp.Link.Transmitter;

/// <summary>
/// Maps one node's bursts onto the resource grid, in which row symbol · antennas + antenna is one OFDM symbol. A grid
/// is the caller's until it is recycled.
/// </summary>
internal sealed class ResourceMapper(LinkPlan link, int node)
{
    private readonly int antennas = link.TransmitAntennas;
    private readonly ComplexPlanes preamble = Signatures.Preamble(link.SignatureSeed);
    private readonly ComplexPlanes turnedPreamble = new(1, Ofdm.Subcarriers);
    private readonly ConcurrentQueue<ComplexPlanes> spareGrids = [];
    private readonly CodewordTable rows = new(link.Code, node);
    private (CheckEncoder, CodewordTable)? checks;
    private ComplexPlanes encoded = new(1, 0);
    private ComplexPlanes grid = new(1, Ofdm.Subcarriers);

    public ComplexPlanes Ranging()
    {
        ComplexPlanes signature = Signatures.Ranging(link.SignatureSeed, node);
        Clear(signature.Rows);
        for (int row = 0; row < grid.Rows; row++)
            Signatures.Broadcast(signature[row / antennas], row % antennas, antennas, grid[row]);
        return grid;
    }

    public ComplexPlanes Sounding(long round)
    {
        Clear(link.Sounding().Symbols);
        MapNodePilots(link.Sounding(), round);
        return grid;
    }

    /// <param name="transmitter">Has been prepared for this grant.</param>
    public ComplexPlanes Frame(Grant grant, ReadOnlySpan<int> levels, ITransmitter transmitter)
    {
        FramePlan frame = link.Frame(grant.Format, grant.Rows, grant.Blocks);
        Clear(frame.Symbols);
        transmitter.Map(grant, frame, levels, this);
        return grid;
    }

    /// <summary>On any thread.</summary>
    public void Recycle(ComplexPlanes used) => spareGrids.Enqueue(used);

    /// <summary>The preamble and this node's combs, for <see cref="FramePlan.WithNodePilots"/>.</summary>
    public void MapNodePilots(FramePlan frame, long round)
    {
        var phase = SeededRandom.For(link.SignatureSeed, "preamble phase", node, round);
        Vectors.Scale(preamble[0], phase.NextPhase(), turnedPreamble[0]);
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            Signatures.Broadcast(turnedPreamble[0], antenna, antennas, grid[antenna]);
            for (int block = 0; block < PilotPlan.Blocks; block++)
            {
                int symbol = frame.PilotSymbol(block, link.Pilots.SymbolOf(node, antenna));
                link.Pilots.WriteComb(block, node, antenna, grid[(symbol * antennas) + antenna]);
            }
        }
    }

    /// <summary>One antenna's subcarriers in an OFDM symbol.</summary>
    public ComplexSpan RowOf(int symbol, int antenna) => grid[(symbol * antennas) + antenna];

    /// <summary>Adds one stream to an OFDM symbol, through weights with a row for each stream and antenna.</summary>
    public void MapStream(ComplexSpan subcarriers, int stream, ComplexPlanes weights, int symbol)
    {
        for (int antenna = 0, first = symbol * antennas; antenna < antennas; antenna++)
            Vectors.MultiplyAdd(subcarriers, weights[(stream * antennas) + antenna], grid[first + antenna]);
    }

    /// <summary>The rows' codewords and checks in the order that they are sent, valid until the next call.</summary>
    public ComplexSpan Encode(Grant grant, FramePlan frame, ReadOnlySpan<int> levels)
    {
        int count = frame.DataSymbols * frame.PerSymbol;
        if (encoded.Length < count)
            encoded = new ComplexPlanes(1, count);
        ComplexSpan codewords = encoded[0].Slice(0, count);
        codewords.Clear();
        rows.Write(frame.Layout, levels, fills: frame.Blocks > 0, codewords);
        if (frame.Blocks > 0)
        {
            (CheckEncoder encoder, CodewordTable table) =
                checks ??= (new CheckEncoder(link, node), new CodewordTable(link.Code.CheckCode!.Code, node));
            table.Write(
                frame.Checks, encoder.Encode(grant.Round, grant.FirstRow, frame, levels), fills: false,
                codewords.Slice(frame.Layout.Elements, frame.Checks.Elements));
        }
        return codewords;
    }

    /// <summary>
    /// Pinned memory is never compacted, so grids are reused at any shorter length, and grow in few and large steps.
    /// </summary>
    private void Clear(int symbols)
    {
        const int StepSymbols = 32;
        int rows = symbols * antennas, room = (symbols + StepSymbols - 1) / StepSymbols * StepSymbols * antennas;
        spareGrids.TryDequeue(out ComplexPlanes? spare);
        grid = spare?.WithRows(rows) ?? new ComplexPlanes(room, Ofdm.Subcarriers).WithRows(rows)!;
        grid.All.Clear();
    }
}
