using System.Numerics;

namespace VecComp.Link.Mac;

/// <summary>What a node sends when it hears the round's beacon.</summary>
internal enum GrantKind
{
    /// <summary>Nothing: it only answers with a status report.</summary>
    Poll,
    Ranging,
    Sounding,
    Data,
}

/// <summary>One node's part in one round. It holds all that the node needs, whichever way it travels.</summary>
/// <param name="FirstRow">Counted from 0.</param>
internal sealed record Grant(long Round, GrantKind Kind, long FirstRow)
{
    public int Rows { get; init; }

    public FrameFormat Format { get; init; }

    /// <inheritdoc cref="FramePlan.Blocks"/>
    public int Blocks { get; init; }

    /// <summary>How much earlier than its beacon says the node must start.</summary>
    public double TimingAdvanceSamples { get; init; }

    /// <summary>
    /// Against nominal power; with a precoder from the beacon, at the combiner and against the noise.
    /// </summary>
    public double GainDb { get; init; }

    /// <summary>
    /// From the beacon's end to the burst. Null is the link plan's, in a round that overlaps no other.
    /// </summary>
    public int? TurnaroundSamples { get; init; }

    /// <summary>So many rows will not be asked for again. Null is <see cref="FirstRow"/>.</summary>
    public long? AcknowledgedRows { get; init; }

    /// <summary>Otherwise it takes back every grant whose beacon has not come.</summary>
    public bool KeepsEarlierGrants { get; init; }

    /// <summary>How far the node should have read, if that is more than three frames ahead.</summary>
    public long RowsWanted { get; init; }

    /// <summary>That of the node as the scheduler knew it, or 0 if it was absent. This does not travel.</summary>
    public ulong? Incarnation { get; init; }

    /// <summary>The scheme's own part.</summary>
    public CsiFeedback? Feedback { get; init; }

    /// <summary>A poll that takes back this grant and all earlier ones.</summary>
    public Grant AsPoll() => new(Round, GrantKind.Poll, AcknowledgedRows ?? FirstRow);

    public RunException Unfit() =>
        new($"The grant for round {Round} does not fit the job. Run the same release on every host.");
}

/// <summary>What a scheme's controller tells its transmitter, from a sounding and the frames since.</summary>
/// <param name="PhaseRadians">The node turns its whole burst by this.</param>
/// <param name="Payload">Empty if the node has reported that it holds this sounding's.</param>
internal sealed record CsiFeedback(long SoundingRound, double PhaseRadians, ReadOnlyMemory<byte> Payload)
{
    /// <summary>For a node that runs its own loop, and applies it to whichever burst comes next.</summary>
    public MeasuredGain? Measured { get; init; }
}

/// <summary>A node's gain in one round, against the gain that it was granted.</summary>
internal readonly record struct MeasuredGain(long Round, Complex Gain);
