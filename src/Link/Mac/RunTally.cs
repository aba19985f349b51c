namespace VecComp.Link.Mac;

/// <summary>What a run has spent so far.</summary>
/// <param name="DroppedRounds">Played, but not received because the host was behind.</param>
internal sealed record RunTally(Airtime Airtime, int Soundings, int RepeatedFrames, int DroppedRounds);
