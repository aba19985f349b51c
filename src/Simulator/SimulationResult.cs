using VecComp.Air;

namespace VecComp.Simulator;

/// <summary>How a simulated run went.</summary>
internal sealed record SimulationResult(Plan Plan, WorldSettings World, Scorecard Score, RunTally Tally)
{
    /// <summary>The format that carried most rows.</summary>
    public FrameFormat Format =>
        Score.RowsByFormat.Count == 0 ? Plan.Format : Score.RowsByFormat.MaxBy(pair => pair.Value).Key;

    /// <summary>The baseline has each node's true SNR.</summary>
    public AirtimeAccount Airtime { get; } = new(Tally, Score.Rows, CodedBaseline.For(
        Plan.Job,
        [.. Plan.Job.NodeNames.Select((_, node) => World.SnrDb - World.PathLossOf(Air.World.NodeName(node)))])
        .Beside(Plan.Link));
}
