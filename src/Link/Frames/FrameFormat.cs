using VecComp.Dsp.Combining;
using VecComp.Dsp.Precoding;

namespace VecComp.Link.Frames;

internal enum LinkMode
{
    Auto,
    Paper,
    Mmse,
    Aligned,
}

/// <summary>How a frame carries its symbols. The mode is never <see cref="LinkMode.Auto"/>.</summary>
internal readonly record struct FrameFormat(LinkMode Mode, int Streams, int Spread)
{
    public bool IsAligned => Mode == LinkMode.Aligned;

    /// <summary>See <see cref="RealSignalling"/>.</summary>
    public bool IsRealValued => IsAligned && Spread == RealSignalling.Spread;

    public Spreading Spreading => new(Streams, Spread);

    /// <summary>How many of a node's symbols one OFDM symbol carries.</summary>
    public int PerSymbol => Spreading.Groups * Streams;
}
