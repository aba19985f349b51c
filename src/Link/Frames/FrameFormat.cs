namespace VecComp.Link.Frames;

/// <summary>How a frame carries its symbols.</summary>
internal readonly record struct FrameFormat(IScheme Scheme, int Streams, int Spread)
{
    public Spreading Spreading => new(Streams, Spread);

    /// <summary>How many of a node's symbols one OFDM symbol carries.</summary>
    public int PerSymbol => Spreading.Groups * Streams;

    public override string ToString() =>
        $"{Scheme?.Name}, {Streams} stream{(Streams == 1 ? "" : "s")}, spread {Spread}";
}
