namespace VecComp.Link.Planning;

/// <summary>One way to run a job, and what is predicted of it.</summary>
/// <param name="AirPerRow">Resource elements: data, pilots, soundings, ranging and beacons.</param>
/// <param name="AllInPerRow">Those, and the control plane at the baseline's rate.</param>
internal sealed record Candidate(
    Code Code, FrameFormat Format, double MissRate, double SymbolNmse, double AirPerRow, double AllInPerRow)
{
    /// <inheritdoc cref="Forecast.FramesPerSounding"/>
    public double FramesPerSounding { get; init; } = double.PositiveInfinity;
}
