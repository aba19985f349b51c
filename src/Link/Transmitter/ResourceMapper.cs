using VecComp.Coding;
using VecComp.Common;
using VecComp.Dsp.Combining;
using VecComp.Dsp.Estimation;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;
using VecComp.Dsp.Precoding;
using VecComp.Dsp.Sync;
using VecComp.Link.Frames;
using VecComp.Simd;

namespace VecComp.Link.Transmitter;

/// <summary>
/// Lays a node's bursts out on the subcarriers. In each result, row symbol · antennas + antenna is one symbol.
/// </summary>
internal sealed class ResourceMapper(LinkPlan link, int node)
{
    private readonly int antennas = link.TransmitAntennas;
    private readonly ComplexPlanes preamble = Signatures.Preamble(link.SignatureSeed);
    private readonly ComplexPlanes chips = new(1, Ofdm.Subcarriers);
    private ComplexPlanes encoded = new(1, 0);
    private ComplexPlanes? symbols;

    public ComplexPlanes Ranging()
    {
        ComplexPlanes signature = Signatures.Ranging(link.SignatureSeed, node), burst = Blank(signature.Rows);
        for (int row = 0; row < burst.Rows; row++)
            Signatures.Broadcast(signature[row / antennas], row % antennas, antennas, burst[row]);
        return burst;
    }

    public ComplexPlanes Sounding(long round) => BlindPilots(link.Sounding(), round);

    /// <param name="weights">The seeded beamformer of a blind frame, or the precoder of an aligned one.</param>
    public ComplexPlanes Frame(FramePlan frame, long round, ReadOnlySpan<int> levels, ComplexPlanes weights)
    {
        ComplexPlanes burst = frame.Format.IsAligned ? AlignedPilots(frame, weights) : BlindPilots(frame, round);
        ComplexSpan codewords = Encode(frame, levels);
        Spreading spreading = frame.Format.Spreading;
        for (int i = 0; i < frame.DataSymbols * spreading.Streams; i++)
        {
            (int symbol, int stream) = Math.DivRem(i, spreading.Streams);
            Spread(codewords.Slice(i * spreading.Groups, spreading.Groups), frame.Format, chips[0]);
            Steer(chips[0], stream, weights, burst, frame.FirstDataSymbol + symbol);
        }
        return burst;
    }

    private static void Spread(ComplexSpan symbols, FrameFormat format, ComplexSpan subcarriers)
    {
        if (format.IsRealValued)
        {
            RealSignalling.Split(symbols, subcarriers);
            return;
        }
        subcarriers.Clear();
        for (int chip = 0; chip < format.Spread; chip++)
            symbols.CopyTo(subcarriers.Slice(chip * symbols.Length, symbols.Length));
    }

    private ComplexSpan Encode(FramePlan frame, ReadOnlySpan<int> levels)
    {
        int count = frame.DataSymbols * frame.Format.PerSymbol;
        if (encoded.Length < count)
            encoded = new ComplexPlanes(1, count);
        ComplexSpan codewords = encoded[0].Slice(0, count);
        codewords.Clear();
        for (int row = 0; row < levels.Length; row++)
        {
            for (int slot = 0; levels[row] != Quantiser.Missing && slot < link.Code.Slots; slot++)
                codewords.Set(frame.Layout.IndexOf(row, slot), link.Code.Point(node, levels[row], slot));
        }
        return codewords;
    }

    private ComplexPlanes BlindPilots(FramePlan frame, long round)
    {
        ComplexPlanes burst = Blank(frame.Symbols);
        var phase = SeededRandom.For(link.SignatureSeed, "preamble phase", node, round);
        Vectors.Scale(preamble[0], phase.NextPhase(), chips[0]);
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            Signatures.Broadcast(chips[0], antenna, antennas, burst[antenna]);
            for (int block = 0; block < PilotPlan.Blocks; block++)
            {
                int symbol = frame.PilotSymbol(block, link.Pilots.SymbolOf(node, antenna));
                link.Pilots.WriteComb(block, node, antenna, burst[(symbol * antennas) + antenna]);
            }
        }
        return burst;
    }

    private ComplexPlanes AlignedPilots(FramePlan frame, ComplexPlanes precoder)
    {
        ComplexPlanes burst = Blank(frame.Symbols);
        ComplexPlanes pilots = SharedPilots.OfNode(link.SignatureSeed, node, frame.Format.Spreading);
        for (int row = 0; row < pilots.Rows; row++)
        {
            (int symbol, int stream) = Math.DivRem(row, frame.Format.Streams);
            (int block, int index) = Math.DivRem(symbol, SharedPilots.SymbolsPerBlock);
            Steer(pilots[row], stream, precoder, burst, frame.PilotSymbol(block, index));
        }
        return burst;
    }

    private void Steer(ComplexSpan subcarriers, int stream, ComplexPlanes weights, ComplexPlanes burst, int symbol)
    {
        for (int antenna = 0; antenna < antennas; antenna++)
            Vectors.MultiplyAdd(subcarriers, weights[(stream * antennas) + antenna], burst[(symbol * antennas) + antenna]);
    }

    /// <summary>Valid until the next burst is built.</summary>
    private ComplexPlanes Blank(int count)
    {
        if (symbols?.Rows != count * antennas)
            symbols = new ComplexPlanes(count * antennas, Ofdm.Subcarriers);
        symbols.All.Clear();
        return symbols;
    }
}
