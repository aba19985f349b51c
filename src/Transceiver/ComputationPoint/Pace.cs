namespace VecComp.Transceiver.ComputationPoint;

/// <summary>How the radio's time relates to the host's.</summary>
internal enum Pace
{
    /// <summary>
    /// Time passes only while a round is played, so rounds go one at a time and do not depend on the host.
    /// </summary>
    Virtual,

    /// <summary>
    /// Virtual time that also passes while reports are awaited. Rounds are scheduled as in real time, and yet a run
    /// depends on its seed alone.
    /// </summary>
    VirtualWithDelays,

    /// <summary>Samples come whether or not anyone is ready for them.</summary>
    RealTime,
}
