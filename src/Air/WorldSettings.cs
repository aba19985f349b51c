namespace VecComp.Air;

internal enum ChannelModel
{
    Awgn,
    Flat,
    TdlA,
    TdlB,
    TdlC,
    TdlD,
    TdlE,
}

internal enum ClockModel
{
    Ideal,
    Shared,
    Free,
}

/// <summary>Everything that decides a simulated world.</summary>
internal sealed record WorldSettings
{
    public ulong Seed { get; init; } = 1;

    public ChannelModel Channel { get; init; } = ChannelModel.TdlA;

    public ClockModel Clocks { get; init; } = ClockModel.Free;

    /// <summary>A radio at nominal power and no path loss, over the noise, per antenna and occupied carrier.</summary>
    public double SnrDb { get; init; } = 25;

    public double SampleRateHz { get; init; } = 7.68e6;

    public double FrequencyHz { get; init; } = 2.45e9;

    public double DelaySpreadSeconds { get; init; } = 100e-9;

    public double DopplerHz { get; init; }

    /// <summary>Loss on the links of <c>node1</c>, <c>node2</c> and so on; none for the rest.</summary>
    public IReadOnlyList<double> PathLossDb { get; init; } = [];

    /// <summary>
    /// Stands for the operator's choice of receive gain at the computation point: this many nodes' power, with the
    /// noise, comes to −18 dBFS.
    /// </summary>
    public double LoadNodes { get; init; } = 8;
}
