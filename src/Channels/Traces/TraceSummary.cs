namespace VecComp.Channels.Traces;

/// <summary>What a planner may know of a measured channel: its size and statistics, and none of its values.</summary>
/// <param name="Nodes">Null if the file holds one link, which any number of nodes share.</param>
/// <param name="BandHz">From its lowest subcarrier to its highest, and half a spacing beyond each.</param>
internal sealed record TraceSummary(
    string Path, int? Nodes, int ReceiveAntennas, int TransmitAntennas, double BandHz, double DelaySpreadSeconds,
    Motion Motion)
{
    /// <summary>The share of the sample rate that the link occupies.</summary>
    private const double OccupiedShare = 210.0 / 256;

    /// <summary>Why the file cannot serve such an array; null if it can.</summary>
    public string? Refusal(int nodes, int receiveAntennas, int transmitAntennas, double sampleRateHz) =>
        receiveAntennas > ReceiveAntennas
            ? $"{Path} has {ReceiveAntennas} receive antennas, not {receiveAntennas}. Use at most " +
                $"--rx {ReceiveAntennas}."
        : transmitAntennas > TransmitAntennas
            ? $"{Path} has {TransmitAntennas} transmit antennas, not {transmitAntennas}. Use at most " +
                $"--tx {TransmitAntennas}."
        : nodes > Nodes ? $"{Path} has traces for {Nodes} nodes, not {nodes}. Use fewer nodes."
        : SpareHz(sampleRateHz) < 0
            ? $"{Path} covers {BandHz / 1e6:G4} MHz, and the link needs {OccupiedShare * sampleRateHz / 1e6:G4}. " +
                $"Use at most --sample-rate {Math.Floor(BandHz / OccupiedShare / 1e3) / 1e3}MS/s."
        : null;

    /// <summary>How much wider the trace is than the link.</summary>
    public double SpareHz(double sampleRateHz) => BandHz - (OccupiedShare * sampleRateHz);
}
