namespace VecComp.Transceiver.InBand;

/// <summary>
/// The thresholds of control over the air. Only <see cref="BeaconLostAfter"/> is part of the interface.
/// </summary>
internal static class InBandTuning
{
    /// <inheritdoc cref="InBandCosts.MarginDb"/>
    public const double FadeMarginDb = InBandCosts.MarginDb;

    /// <summary>
    /// The outer loop on a node's downlink: up for a block that it missed, and down for a clean report.
    /// </summary>
    public const double MarginUpDb = 2, MarginDownDb = 0.5, MostMarginDb = 10;

    /// <summary>Each further try at reaching a node is this much more robust.</summary>
    public const double RetryStepDb = 8;

    /// <summary>Enquiries that follow one another at once. A node is never given up before they have failed.</summary>
    public const int EagerTries = 3;

    /// <summary>A gain offset that is this far out is sent when there is room, and the second at once.</summary>
    public const double StaleGainDb = 0.5, UrgentGainDb = 3;

    /// <summary>That room, so that a block does not grow with the nodes.</summary>
    public const int MostStaleGains = 8;

    /// <summary>How often the end of the job is told.</summary>
    public const int Farewells = 4;

    /// <summary>A node that has had no fresh block for this long starts anew.</summary>
    public static readonly TimeSpan BeaconLostAfter = TimeSpan.FromSeconds(0.9);

    /// <inheritdoc cref="InBandCosts.KeepAliveSeconds"/>
    public static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(InBandCosts.KeepAliveSeconds);

    /// <summary>Between two nodes' routine reports, and between access windows while no place is vacant.</summary>
    public static readonly TimeSpan Routine = TimeSpan.FromSeconds(1);

    /// <summary>Between later enquiries, and between access windows while a place is vacant.</summary>
    public static readonly TimeSpan Retry = TimeSpan.FromSeconds(0.1);

    /// <summary>
    /// Between surveys after one that found rows, and after one that did not, unless their pace is known.
    /// </summary>
    public static readonly (TimeSpan Busy, TimeSpan Idle) Survey =
        (TimeSpan.FromMilliseconds(10), TimeSpan.FromMilliseconds(50));

    /// <summary>Between broadcasts of the job while a place is vacant, and while none is.</summary>
    public static readonly (TimeSpan Vacant, TimeSpan Full) Job = (TimeSpan.FromSeconds(0.5), TimeSpan.FromSeconds(10));
}
