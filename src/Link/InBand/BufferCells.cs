namespace VecComp.Link.InBand;

/// <summary>What the nodes have put in the <see cref="BufferCells"/>.</summary>
/// <param name="Fewest">Rows that every node that was heard has at least; null if none was.</param>
/// <param name="Most">Rows that some node has at least.</param>
/// <param name="News">Some node asks for a status report.</param>
internal readonly record struct BufferSurvey(int? Fewest, int Most, bool News);

/// <summary>
/// Buffer status from any number of nodes in one OFDM symbol. Each puts energy in the cell for the number of rows that
/// it has waiting, and the lowest cell with energy is what all of them have. A cell's eight subcarriers lie in mirror
/// pairs, so that IQ imbalance stays within it.
/// </summary>
internal static class BufferCells
{
    public const int NewsCell = 22;
    public const double Boost = 2;

    private const int Cells = 26, PerCell = Ofdm.Subcarriers / Cells;

    /// <summary>What a crowded cell may leak into another, as a share of its power.</summary>
    private const double Leakage = 0.003;

    private static readonly int[] Rows =
        [0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768];

    public static int CellFor(long rows) => Math.Max(0, Array.FindLastIndex(Rows, least => least <= rows));

    public static int CellOf(int subcarrier) => 9 * Math.Min(subcarrier, Ofdm.Subcarriers - 1 - subcarrier) % Cells;

    /// <summary>
    /// Goes by each cell's median, which a tone or LO leakage does not move. The last cells are empty.
    /// </summary>
    /// <param name="powers">By subcarrier, summed over so many antennas.</param>
    public static BufferSurvey Detect(ReadOnlySpan<float> powers, int antennas)
    {
        List<float>[] cells = [.. Enumerable.Range(0, Cells).Select(_ => new List<float>(PerCell))];
        for (int subcarrier = 0; subcarrier < Ofdm.Subcarriers; subcarrier++)
            cells[CellOf(subcarrier)].Add(powers[subcarrier]);
        double[] medians = [.. cells.Select(cell => cell.Order().Skip((PerCell / 2) - 1).Take(2).Average())];
        double threshold = Math.Max(
            (1 + (3.5 / Math.Sqrt(antennas))) * medians[(NewsCell + 1)..].Average(), Leakage * medians.Max());
        int[] heard = [.. Rows.Where((_, cell) => medians[cell] > threshold)];
        return new BufferSurvey(heard is [] ? null : heard[0], heard.LastOrDefault(), medians[NewsCell] > threshold);
    }
}
