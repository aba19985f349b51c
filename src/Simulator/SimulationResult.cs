namespace VecComp.Simulator;

/// <summary>How a simulated run went.</summary>
internal sealed record SimulationResult(Plan Plan, Scorecard Score, RunTally Tally)
{
    /// <summary>The format that carried most rows.</summary>
    public FrameFormat Format =>
        Score.RowsByFormat.Count == 0 ? Plan.Format : Score.RowsByFormat.MaxBy(pair => pair.Value).Key;

    /// <summary>It may lose as large a share of rows as this run did, and at least the job's target.</summary>
    public DigitalBaseline Baseline { get; } = DigitalBaseline.For(
        Plan.Job.Nodes,
        Plan.Job.TransmitAntennas,
        Plan.Job.ReceiveAntennas,
        Plan.Link.Code.Quantiser.Levels,
        Decibels.ToPower(Planner.ExpectedSnrDb(Plan.Job)),
        Score.Rows,
        Math.Max(Plan.Job.Target, 1 - ((double)Score.ExactRows / Math.Max(1, Score.Rows))));
}
