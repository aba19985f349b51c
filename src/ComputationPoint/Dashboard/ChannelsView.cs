using VecComp.Dsp.Estimation;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;

namespace VecComp.ComputationPoint.Dashboard;

internal enum ChannelSource
{
    /// <summary>The mode detects energy, and estimates no channel.</summary>
    None,

    /// <summary>Each node's own pilots in the frame.</summary>
    Pilots,

    Sounding,
}

/// <summary>The computation point's own estimate of each node's uplink channel.</summary>
/// <param name="Seconds">When it was measured, on the page's clock.</param>
/// <param name="SnrDb">
/// As received, by [node][antenna][frequency], lowest frequency first. It is the mean over the node's antennas. Null
/// for a node that was not heard, and empty if nothing was measured.
/// </param>
internal sealed record ChannelsView(ChannelSource Source, double Seconds, IReadOnlyList<int[][]?> SnrDb)
{
    /// <summary>240 kHz at the usual sample rate, which is well within a room's coherence bandwidth.</summary>
    public const int SubcarriersPerPoint = 8;

    private const int MostAntennas = 4;
    private const double FloorDb = -30;

    public static ChannelsView Of(ChannelSource source, double seconds, ChannelState? state) => new(
        source,
        seconds,
        [.. Enumerable.Range(0, state?.Nodes ?? 0).Select(node => state!.Present[node] ? Of(state, node) : null)]);

    private static int[][] Of(ChannelState state, int node)
    {
        int[][] antennas = new int[Math.Min(MostAntennas, state.ReceiveAntennas)][];
        for (int to = 0; to < antennas.Length; to++)
        {
            antennas[to] = new int[Ofdm.Subcarriers / SubcarriersPerPoint];
            for (int point = 0; point < antennas[to].Length; point++)
            {
                double power = 0;
                for (int from = 0; from < state.TransmitAntennas; from++)
                    power += state[node, from, to][(point * SubcarriersPerPoint) + (SubcarriersPerPoint / 2)].Power();
                antennas[to][point] =
                    (int)Math.Round(Math.Max(FloorDb, Decibels.FromPower(power / state.TransmitAntennas)));
            }
        }
        return antennas;
    }
}
