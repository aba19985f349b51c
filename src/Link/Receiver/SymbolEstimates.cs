using System.Runtime.CompilerServices;

namespace VecComp.Link.Receiver;

/// <summary>The combiner's estimates for one frame, each with its predicted error, in the order sent.</summary>
internal sealed class SymbolEstimates
{
    private ComplexPlanes sums = new(1, 0);
    private Planes planes = new(2, 0);
    private FramePlan frame;

    /// <summary>With those that only fill the last OFDM symbol.</summary>
    public int Count => frame.DataSymbols * frame.PerSymbol;

    public FramePlan Frame => frame;

    public ComplexSpan Sums => sums[0].Slice(0, Count);

    public Span<float> Variances => planes[0][..Count];

    /// <summary>
    /// A sum times its gain is the output of the combiner as its formula defines it, before bias is removed.
    /// </summary>
    public Span<float> Gains => planes[1][..Count];

    public void Begin(FramePlan next)
    {
        frame = next;
        if (sums.Length < Count + Lanes.Widest)
            (sums, planes) = (new ComplexPlanes(1, Count + Lanes.Widest), new Planes(2, Count));
    }

    /// <summary>Data symbols must come in order: each one's last vector spills into the next one's place.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Combine(int dataSymbol, ComplexPlanes subcarriers, Combiner combiner)
    {
        int groups = combiner.Spreading.Groups, streams = combiner.Spreading.Streams;
        for (int stream = 0, at = dataSymbol * streams * groups; stream < streams; stream++, at += groups)
        {
            combiner.Apply(subcarriers, stream, sums[0].Slice(at, Lanes.Pad(groups)));
            combiner.Variance[stream][..groups].CopyTo(planes[0][at..]);
            combiner.Gain[stream][..groups].CopyTo(planes[1][at..]);
        }
    }
}
