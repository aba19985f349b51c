namespace VecComp.Link.Receiver;

/// <summary>
/// The bytes that receiving a link's frames takes, from the sizes of its large buffers. scripts/measure-limits holds
/// the estimate against real runs.
/// </summary>
internal readonly record struct Footprint(LinkPlan Link, FrameFormat Format)
{
    public const string Remedy = "Use fewer nodes, antennas or functions, or lower frame_symbols.";

    /// <summary>One OFDM symbol of one antenna, as 16-bit samples and as subcarriers.</summary>
    public const double SymbolBytes = Ofdm.SymbolSamples * 4, SubcarriersBytes = Ofdm.Subcarriers * ComplexBytes;

    /// <summary>Buffers that were outgrown lie about until the collector's next pass.</summary>
    public const double Slack = 1.25;

    private const double ComplexBytes = 8;

    /// <summary>Of a full frame with its checks as planned, or of a sounding, whichever is longer.</summary>
    public int LongestSymbols => Math.Max(AirtimeForecast.Frame(Link, Format, Rows).Symbols, Link.Sounding().Symbols);

    /// <summary>A frame's samples and rows, and a receiver, which at most each slot of the ring needs.</summary>
    public double FrameBytes => (Link.ReceiveAntennas * LongestSymbols * SymbolBytes) + ChannelBytes + SolverBytes
        + (Rows * ((Link.Code.Columns.Count * 2.0 * sizeof(double)) + (Link.Code.Slots * 8 * ComplexBytes)));

    /// <summary>
    /// A run that holds one frame at a time. Beside it are the planner's trials, the receivers of soundings and of lost
    /// frames, the samples of a ranging, and those of beacons and of idle reading.
    /// </summary>
    public double RunBytes => Slack * (FrameBytes + (3 * ChannelBytes) + SolverBytes
        + (Link.ReceiveAntennas * SymbolBytes * (Link.Sounding().Symbols + (3 * Link.Nodes) + (5 * Beacon.Symbols))));

    /// <summary>How many frames a ring may hold in half of the memory. It needs two to keep turning.</summary>
    public int FramesThatFit => (int)Math.Clamp(MemoryBudget.AvailableBytes / 2 / FrameBytes, 2, int.MaxValue);

    private int Rows => Link.RowsPerFrame(Format);

    /// <summary>For each pair of antennas, its channel and both blocks of pilots.</summary>
    private double ChannelBytes => Link.Nodes * Link.TransmitAntennas * Link.ReceiveAntennas
        * (SubcarriersBytes + (PilotPlan.Blocks * Lanes.Pad(PilotPlan.PilotsPerComb) * ComplexBytes));

    private double SolverBytes => ComplexBytes * Format.Scheme.EqualiserEntries(Link, Format.Spreading);

    /// <summary>For a format that is not known yet: the densest, in the scheme that takes most.</summary>
    public static Footprint Widest(LinkPlan link) => SchemeList.All
        .Select(scheme => new Footprint(link, new FrameFormat(scheme, link.Densest.Streams, 1)))
        .Where(one => one.Format.Scheme.Fits(link.Nodes, link.TransmitAntennas, link.ReceiveAntennas, link.Densest))
        .MaxBy(one => one.FrameBytes);
}
