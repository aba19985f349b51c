namespace VecComp.Link.Schemes;

/// <summary>A beacon, with the samples around it and the clock tracker that has just taken it.</summary>
internal readonly record struct HeardBeacon(BeaconMeasurement Beacon, BeaconDetector Detector, CfoSfoTracker Clock);

/// <summary>
/// An <see cref="ITransmitter"/> whose precoder comes from the beacon. Its <see cref="ITransmitter.Map"/> only lays the
/// symbols out, and the rest is done on the radio's thread, within the turnaround.
/// </summary>
internal interface IBeaconPrecoder
{
    /// <summary>Takes every beacon.</summary>
    /// <param name="sounds">If the node answers with a sounding: its round, and its middle after the beacon.</param>
    void TakeBeacon(HeardBeacon heard, (long Round, double MiddleSamples)? sounds);

    /// <summary>Precodes a grid that was mapped for the latest beacon. Null if the node must stay silent.</summary>
    /// <param name="startSample">About when the burst will start.</param>
    BeaconReference? Precode(Grant grant, ComplexPlanes grid, long startSample);

    /// <summary>That grid has gone out.</summary>
    /// <param name="cut">It had to be scaled down to the power limit.</param>
    void TakeSent(bool cut);

    /// <summary>
    /// Takes any grant's feedback, and adds the scheme's part to its report. On the control plane's thread.
    /// </summary>
    StatusReport Answer(Grant grant, StatusReport report);
}
