using MathNet.Numerics;
using VecComp.Channels.Traces;

namespace VecComp.Channels;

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

/// <summary>The surroundings of a link: what a job is planned for, and what a simulation makes true.</summary>
internal record Conditions
{
    public Scenario Scenario { get; init; }

    public ulong Seed { get; init; } = 1;

    /// <summary>Takes the place of <see cref="Seed"/> for channels, radios and noise.</summary>
    public ulong? WorldSeed { get; init; }

    public ChannelModel Channel { get; init; } = ChannelModel.TdlA;

    /// <summary>A measured channel, which takes the place of the model and of the people.</summary>
    public TraceSummary? Trace { get; init; }

    public ClockModel Clocks { get; init; } = ClockModel.Free;

    public Impairments Impairments { get; init; } = new();

    public Latency Latency { get; init; }

    /// <summary>SNR per antenna and occupied subcarrier, of one radio at nominal power and no path loss.</summary>
    public double SnrDb { get; init; } = 25;

    public double SampleRateHz { get; init; } = 7.68e6;

    public double FrequencyHz { get; init; } = 2.45e9;

    public double DelaySpreadSeconds { get; init; } = 100e-9;

    public double DopplerHz { get; init; }

    public int People { get; init; }

    /// <summary>Loss on the links of the first node, the second and so on; none for the rest.</summary>
    public IReadOnlyList<double> PathLossDb { get; init; } = [];

    /// <summary>Whether the computation point is told <see cref="PathLossDb"/>.</summary>
    public bool PathLossKnown { get; init; } = true;

    /// <summary>Each node has a further loss, drawn evenly up to this, which nobody is told.</summary>
    public double PathLossSpreadDb { get; init; }

    /// <summary>Otherwise a line of sight has a phase of its own for each pair of antennas, and so full rank.</summary>
    public bool RankOneLineOfSight { get; init; }

    public Correlation Correlation { get; init; }

    public Motion Motion => Trace?.Motion ?? Motion.Of(People);

    public bool Moves => DopplerHz > 0 || Motion.Share > 0;

    /// <summary>One radio's phase noise as a random walk, in square radians per second.</summary>
    public double PhaseWalkRate => Math.Pow(double.DegreesToRadians(PhaseWalkDegrees), 2) / Impairments.WalkSeconds;

    /// <summary>In the lab, a shared reference leaves 0.5° in 10 ms.</summary>
    private double PhaseWalkDegrees => Impairments.PhaseWalkDegrees
        ?? Clocks switch { ClockModel.Free => 1, ClockModel.Shared => 0.5 / Math.Sqrt(2), _ => 0 };

    public double PathLossOf(int node) => node < PathLossDb.Count ? PathLossDb[node] : 0;

    /// <summary>The mean power of a channel's change in this time, as a share of its own.</summary>
    public double ChannelChange(double seconds) =>
        2 * (1 - (SpecialFunctions.BesselJ(0, Math.Tau * DopplerHz * seconds) * Motion.Correlation(seconds)));

    /// <summary>As a summary or a chart names them, such as <c>room, tdl-a, 25 dB, free clocks</c>.</summary>
    public string Describe() =>
        $"{Scenario.Word()}, {(Trace is null ? Channel.Word() : Path.GetFileName(Trace.Path))}, {SnrDb} dB, " +
        $"{Clocks.Word()} clocks";
}
