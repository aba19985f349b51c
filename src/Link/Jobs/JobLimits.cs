using VecComp.Coding;
using VecComp.Link.Frames;

namespace VecComp.Link.Jobs;

/// <summary>
/// The largest job, in each respect by itself. Whether a job within these fits in memory is judged when it is to run.
/// </summary>
internal static class JobLimits
{
    public const int Nodes = Alphabet.MaximumNodes;
    public const int TransmitAntennas = 8;
    public const int ReceiveAntennas = 1024;
    public const int Levels = 65536;
    public const int DataSymbols = 1024;

    /// <summary>Nodes × transmit antennas × receive antennas.</summary>
    public const int AntennaPairs = 1 << 15;

    /// <summary>Nodes × streams, which the MMSE combiner must tell apart.</summary>
    public const int MmseColumns = 512;

    /// <summary>Nodes × streams × receive antennas × spread: the entries of one group's channel matrix.</summary>
    public const int ChannelEntries = 1 << 20;

    public static bool Fits(int nodes, int receiveAntennas, FrameFormat format) => format.IsAligned
        || ((format.Mode == LinkMode.Paper || nodes * format.Streams <= MmseColumns)
            && (long)nodes * format.Streams * receiveAntennas * format.Spread <= ChannelEntries);
}
