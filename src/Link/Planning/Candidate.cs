namespace VecComp.Link.Planning;

/// <summary>One way to run a job, and what is predicted of it.</summary>
/// <param name="ElementsPerRow">Resource elements, with pilots, soundings and beacons.</param>
internal sealed record Candidate(
    Code Code, FrameFormat Format, double MissRate, double SymbolNmse, double ElementsPerRow);
