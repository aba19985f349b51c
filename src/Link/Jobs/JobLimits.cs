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
    public const int UnitCharacters = 24;

    /// <summary>Nodes × transmit antennas × receive antennas.</summary>
    public const int AntennaPairs = 1 << 15;
}
