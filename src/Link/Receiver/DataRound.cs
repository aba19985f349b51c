namespace VecComp.Link.Receiver;

/// <summary>
/// What the receiver knows of a frame beforehand. With the link's plan and the samples, it decides the results.
/// </summary>
/// <param name="FirstRow">Counted from 0.</param>
/// <param name="Senders">The nodes that said they were ready to send.</param>
/// <param name="Complete">False if a node that has these readings could not be asked to send them.</param>
/// <param name="Combiner">From the scheme's controller, unless the equaliser makes its own.</param>
internal sealed record DataRound(
    long Number, FrameFormat Format, long FirstRow, int Rows, bool[] Senders, bool Complete, Combiner? Combiner)
{
    /// <inheritdoc cref="FramePlan.Blocks"/>
    public int Blocks { get; init; }

    /// <summary>A sender had to scale its burst down, so the round is not complete either.</summary>
    public bool PowerLimited { get; init; }
}
