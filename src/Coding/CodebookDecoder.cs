using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using VecComp.Coding.Functions;
using VecComp.Coding.Lattice;
using VecComp.Coding.Sections;

namespace VecComp.Coding;

/// <summary>Runs the decoders of a codebook's sections, and reads each function from what they decided.</summary>
internal sealed class CodebookDecoder : IDecoder
{
    private readonly Codebook code;
    private readonly FrameSums frame;
    private readonly ISectionDecoder[] decoders;

    public CodebookDecoder(Codebook code, int maxRows)
    {
        this.code = code;
        frame = new FrameSums(code.Alphabet, maxRows);
        decoders = new ISectionDecoder[code.Sections.Count];
        for (int index = 0, slot = 0; index < decoders.Length; slot += code.Sections[index++].Slots)
            decoders[index] = code.Sections[index].CreateDecoder(slot, frame);
    }

    /// <summary>Only of a code that has a <see cref="Code.CheckCode"/>.</summary>
    public DecidedSums Sums => field ??= new DecidedSums(
        [.. code.Sections.Cast<ILatticeSection>()], [.. decoders.Cast<ILatticeSectionDecoder>()], frame.Capacity);

    [MethodImpl(Lanes.Hot)]
    public void HardDecide(ComplexPlanes sums, ReadOnlySpan<bool> senders, DecodedRows rows, Planes residuals)
    {
        Require(sums.Re, rows);
        Require(residuals, rows);
        ArgumentOutOfRangeException.ThrowIfNotEqual(senders.Length, code.Nodes);
        frame.Begin(rows.Count, senders.Count(true));
        foreach (ISectionDecoder decoder in decoders)
            decoder.HardDecide(sums, senders, residuals);
        Read(rows);
    }

    public void AssessReliability(Planes noiseVariances, DecodedRows rows)
    {
        Require(noiseVariances, rows);
        Span<float> odds = rows.ErrorProbability.AsSpan(0, Lanes.Pad(rows.Count));
        odds.Clear();
        foreach (ISectionDecoder decoder in decoders)
            decoder.AssessReliability(noiseVariances, odds);
        Lanes.Run(new ErrorProbabilityKernel(odds));
    }

    /// <summary>Finds the values again, after <see cref="Sums"/> have been changed.</summary>
    public void ReadAgain(DecodedRows rows)
    {
        foreach (ISectionDecoder decoder in decoders)
            ((ILatticeSectionDecoder)decoder).Total();
        Read(rows);
    }

    [MethodImpl(Lanes.Hot)]
    private void Read(DecodedRows rows)
    {
        Span<int> nodes = rows.Nodes.AsSpan(0, rows.Count);
        TensorPrimitives.ConvertSaturating<float, int>(frame.Counts[..nodes.Length], nodes);
        int fewest = nodes.IsEmpty ? 0 : TensorPrimitives.Min<int>(nodes);
        for (int column = 0; column < code.Functions.Count; column++)
        {
            Function function = code.Functions[column];
            Span<double> values = rows.Values[column].AsSpan(0, rows.Count);
            frame.Read(function, values);
            int least = function.NeedsEveryNode ? code.Nodes : 1;
            for (int row = 0; fewest < least && row < nodes.Length; row++)
            {
                if (nodes[row] < least)
                    values[row] = double.NaN;
            }
        }
    }

    private void Require(Planes planes, DecodedRows rows)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows.Count, Math.Min(frame.Capacity, planes.Stride));
        ArgumentOutOfRangeException.ThrowIfLessThan(planes.Rows, code.Slots);
    }

    private readonly ref struct ErrorProbabilityKernel(Span<float> odds) : IKernel
    {
        private readonly Span<float> odds = odds;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int row = 0; row < odds.Length; row += T.Count)
                (T.Load(odds, row) / (T.Load(odds, row) + T.Broadcast(1))).Store(odds, row);
        }
    }
}
