namespace VecComp.ComputationPoint.Rounds;

/// <summary>What a run has spent so far.</summary>
internal sealed record RunTally(Airtime Airtime, int Soundings, int RepeatedFrames);
