namespace VecComp.Transceiver.ComputationPoint;

/// <summary>How the radio's time relates to the host's.</summary>
internal enum Pace
{
    /// <summary>
    /// Time passes only while a round is played. Receiving a frame takes none of it, so no round is ever dropped and a
    /// run does not depend on its host.
    /// </summary>
    Virtual,

    /// <summary>Samples come whether or not anyone is ready for them.</summary>
    RealTime,
}
