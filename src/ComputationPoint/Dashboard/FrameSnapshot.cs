using System.Numerics;
using System.Numerics.Tensors;
using VecComp.Coding;
using VecComp.Dsp.Kernels;
using VecComp.Files.Results;

namespace VecComp.ComputationPoint.Dashboard;

/// <summary>One antenna in one frame: its extremes over all of it, and samples from its middle.</summary>
internal sealed record AntennaSnapshot(double Peak, double ClippedShare, Iq16[] Samples);

/// <summary>The combiner's estimate of one row's sum of codewords.</summary>
internal sealed record ReceivedSum(Complex[] Slots, int Nodes);

/// <summary>A small copy of a <see cref="Reception"/>, which outlives the receiver's buffers.</summary>
internal sealed class FrameSnapshot
{
    public const int MostColumns = 6;
    public const int MostSums = 32;

    private const int MostSamples = 1 << 15;
    private const int MostSymbols = 1 << 11;

    public FrameSnapshot(ObservedRun run, Reception reception, RowCounts rows, long lastRow)
    {
        int last = reception.Round.Rows - 1;
        (Run, Rows, LastRow, Format) = (run, rows, lastRow, reception.Round.Format);
        (Nodes, Status) = (reception.Rows.Nodes[last], reception.StatusOf(last));
        Values = new double[Math.Min(MostColumns, reception.Rows.Values.Length)];
        reception.CopyValues(last, Values);
        (Senders, Heard) = ([.. reception.Round.Senders], [.. reception.Heard]);
        Due = reception.Round.Complete ? Senders : [.. run.Runner.Scheduler.Nodes.Select(node => node.Joined)];
        Tally = run.Runner.Tally;
        Antennas = reception.Capture is { } capture ? Excerpts(capture) : [];
        Sums = reception.Estimates is { } estimates ? LastSums(estimates, reception.Rows.Nodes, last) : [];
        Evm = reception is { Estimates: not null, Residuals: { } residuals } ? RootMean(residuals, last + 1) : null;
        (HasOwnPilots, People) = (reception.Nodes.Any(node => node.Snr is not null), run.People());
    }

    public ObservedRun Run { get; }

    /// <inheritdoc cref="TelemetryTap.Seconds"/>
    public required double Seconds { get; init; }

    public required ChannelsView Channels { get; init; }

    /// <inheritdoc cref="QualityPoint.Evm"/>
    public double? Evm { get; }

    /// <summary>Whether the frame itself measured the nodes' SNR.</summary>
    public bool HasOwnPilots { get; }

    /// <inheritdoc cref="ObservedRun.People"/>
    public int? People { get; }

    /// <summary>Up to the end of this frame.</summary>
    public RowCounts Rows { get; }

    /// <summary>Counted from 1. The values, the node count and the status are this row's.</summary>
    public long LastRow { get; }

    public double[] Values { get; }

    public int Nodes { get; }

    public RowStatus Status { get; }

    public FrameFormat Format { get; }

    /// <summary>The nodes that an exact result covers. One whose readings have not come is not among them.</summary>
    public bool[] Due { get; }

    public bool[] Senders { get; }

    public bool[] Heard { get; }

    public RunTally Tally { get; }

    /// <summary>Empty if there was no capture.</summary>
    public AntennaSnapshot[] Antennas { get; }

    /// <summary>The last row first; empty if nobody was heard.</summary>
    public ReceivedSum[] Sums { get; }

    public bool LostSamples => Antennas is [] && Senders.Contains(true);

    private static double RootMean(Planes squares, int rows) => Math.Sqrt(
        Enumerable.Range(0, squares.Rows).Average(slot => TensorPrimitives.Sum(squares[slot][..rows])) / rows);

    private static AntennaSnapshot[] Excerpts(Capture capture)
    {
        int antennas = capture.Samples.Channels;
        int count = Math.Min(capture.Count, Math.Clamp(MostSamples / antennas, Fft.Size, 16 * Fft.Size));
        return [.. Enumerable.Range(0, antennas).Select(antenna =>
        {
            (double peak, double clipped) = capture.Level(antenna);
            return new AntennaSnapshot(
                peak, clipped, capture.Samples[antenna].Slice((capture.Count - count) / 2, count).ToArray());
        })];
    }

    private static ReceivedSum[] LastSums(SymbolEstimates estimates, int[] nodes, int last)
    {
        RowLayout layout = estimates.Frame.Layout;
        var sums = new ReceivedSum[Math.Min(last + 1, Math.Clamp(MostSymbols / layout.Slots, 1, MostSums))];
        for (int back = 0; back < sums.Length; back++)
        {
            sums[back] = new ReceivedSum(new Complex[layout.Slots], nodes[last - back]);
            for (int slot = 0; slot < layout.Slots; slot++)
                sums[back].Slots[slot] = estimates.Sums[layout.IndexOf(last - back, slot)];
        }
        return sums;
    }
}
