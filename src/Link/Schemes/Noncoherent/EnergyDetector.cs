using System.Numerics.Tensors;
using VecComp.Dsp;

namespace VecComp.Link.Schemes.Noncoherent;

/// <summary>
/// Decides which cells hold energy, by a likelihood ratio between two gamma laws. The law of an empty cell comes from
/// the cells that are always empty: noise, plus the share of its neighbours' energy that leaks. That of an occupied one
/// comes from the weakest node's presence symbols.
/// </summary>
internal sealed class EnergyDetector(ReceiverFrontEnd frontEnd) : IRowEqualiser
{
    /// <summary>
    /// The noise is taken this much higher, and the diversity this much lower, than they were measured.
    /// </summary>
    public const double NoiseMargin = 1.5, DiversityMargin = 0.75;

    /// <summary>Of the strongest cell's energy, what IQ images may put in any other.</summary>
    private const double ImageShare = 1e-4;

    /// <summary>Of a node's energy, what its neighbours in the presence symbols may leak.</summary>
    private const double PresenceLeak = 3e-3;

    /// <summary>
    /// Fewer rows do not show the diversity, and it is then taken as half of what the looks could give.
    /// </summary>
    private const int LeastRows = 32;

    private readonly int antennas = frontEnd.Link.ReceiveAntennas;
    private readonly HistogramEstimator histogram = new(frontEnd.Link);
    private readonly double[] presence = new double[frontEnd.Link.Nodes];
    private readonly double[] counts = new double[frontEnd.Link.Code.Quantiser.Levels];
    private Planes energies = new(1, Ofdm.Subcarriers);
    private CellMap cells;
    private double noise, leak, weakest, diversity;

    public void Decode(Capture capture, DataRound round, FramePlan frame, DecodedRows rows, Span<bool> heard)
    {
        cells = new CellMap(frame);
        MeasureEnergies(capture);
        MeasureEmptyCells(rows.Count);
        (int nodes, double mean, double scatter) = DetectNodes(round, heard);
        if (nodes == 0)
            return;
        diversity = MeasureDiversity(rows.Count);
        double measuring = cells.Looks / (diversity * PilotPlan.Blocks * CellMap.PresenceLooks);
        histogram.Begin(rows, round.Number, 1 / diversity, Math.Max(0, scatter - measuring));
        for (int row = 0; row < rows.Count; row++)
            DecideRow(rows, row, nodes, mean);
        histogram.End(rows);
    }

    public NodeMeasurement Measure(int node) =>
        new(true, presence[node] / (cells.Power * noise), TimingOffsetSamples: 0);

    /// <summary>The log-likelihood ratio of one node's energy against none, for so many independent looks.</summary>
    public static double Evidence(double energy, double empty, double node, double looks) =>
        looks * ((energy / empty) - (energy / (empty + node)) - Math.Log(1 + (node / empty)));

    private void MeasureEnergies(Capture capture)
    {
        if (energies.Rows < cells.Frame.Symbols)
            energies = new Planes(cells.Frame.Symbols, Ofdm.Subcarriers);
        energies.All.Clear();
        frontEnd.Demodulator.Assume(capture);
        for (int symbol = 0; symbol < cells.Frame.Symbols; symbol++)
        {
            ComplexPlanes subcarriers = frontEnd.Demodulator.Symbol(symbol);
            for (int antenna = 0; antenna < antennas; antenna++)
                Vectors.AddPower(subcarriers[antenna].Slice(0, Ofdm.Subcarriers), energies[symbol]);
        }
        TensorPrimitives.Divide(energies.All, antennas, energies.All);
    }

    /// <summary>
    /// A cell's mean over its looks, its least, and what its neighbours hold, weighted as leakage falls.
    /// </summary>
    private (double Mean, double Least, double Near) Read(int row, int level)
    {
        (double sum, double least, double near) = (0, double.MaxValue, 0);
        for (int look = 0, cell = cells.CellOf(row, level); look < cells.Looks; look++)
        {
            (int symbol, int subcarrier) = cells.Place(cell, look);
            Span<float> band = energies[symbol];
            (sum, least) = (sum + band[subcarrier], Math.Min(least, band[subcarrier]));
            for (int apart = 1; apart <= 3; apart++)
            {
                near += ((subcarrier >= apart ? band[subcarrier - apart] : 0)
                    + (subcarrier + apart < band.Length ? band[subcarrier + apart] : 0)) / (apart * apart);
            }
        }
        return (sum / cells.Looks, least, near / cells.Looks);
    }

    /// <summary>A straight line through the empty cells' energies against their neighbours'.</summary>
    private void MeasureEmptyCells(int rows)
    {
        double x = 0, y = 0, xx = 0, xy = 0;
        for (int row = 0; row < rows; row++)
        {
            (double energy, _, double near) = Read(row, cells.Empty);
            (x, y, xx, xy) =
                (x + (near / rows), y + (energy / rows), xx + (near * near / rows), xy + (near * energy / rows));
        }
        leak = rows < LeastRows || xx <= x * x ? 0 : Math.Clamp((xy - (x * y)) / (xx - (x * x)), 0, y / (2 * x));
        noise = y - (leak * x) + 1e-12;
    }

    /// <summary>Returns their number, their mean energy, and its variance as a share of that squared.</summary>
    private (int Nodes, double Mean, double Scatter) DetectNodes(DataRound round, Span<bool> heard)
    {
        const int Looks = PilotPlan.Blocks * CellMap.PresenceLooks;
        for (int node = 0; node < presence.Length; node++)
        {
            presence[node] = -noise;
            for (int index = 0; index < Looks; index++)
            {
                (int symbol, int subcarrier) =
                    cells.PresenceOf(node, round.Number, index / CellMap.PresenceLooks, index % CellMap.PresenceLooks);
                presence[node] += energies[symbol][subcarrier] / Looks;
            }
        }
        double floor = (NoiseMargin * noise) + (PresenceLeak * TensorPrimitives.Max<double>(presence));
        (int nodes, double sum, double squares, weakest) = (0, 0, 0, double.MaxValue);
        for (int node = 0; node < presence.Length; node++)
        {
            if (!(heard[node] = presence[node] + noise > floor * Significance.Threshold(Looks * antennas, 5)))
                continue;
            (nodes, sum, squares) = (nodes + 1, sum + presence[node], squares + (presence[node] * presence[node]));
            weakest = Math.Min(weakest, presence[node]);
        }
        return (nodes, sum / nodes, (squares * nodes / (sum * sum)) - 1);
    }

    /// <summary>Every row has the same nodes, so its total energy varies only as the cells fade.</summary>
    private double MeasureDiversity(int rows)
    {
        double most = cells.Looks * antennas, totals = 0, squaredTotals = 0, squaredCells = 0;
        for (int row = 0; row < rows; row++)
        {
            double total = 0;
            for (int level = 0; level < cells.Empty; level++)
            {
                double energy = Read(row, level).Mean;
                (total, squaredCells) = (total + energy, squaredCells + (energy * energy));
            }
            (totals, squaredTotals) = (totals + total, squaredTotals + (total * total));
        }
        double variance = squaredTotals - (totals * totals / rows) + double.Epsilon;
        return rows < LeastRows ? Math.Max(1, most / 2) : Math.Clamp((squaredCells / variance) - 1, 1, most);
    }

    private void DecideRow(DecodedRows rows, int row, int nodes, double meanEnergy)
    {
        double strongest = 0;
        for (int level = 0; level < counts.Length; level++)
            strongest = Math.Max(strongest, Read(row, level).Mean);
        (double Energy, double Error) Decide(int ofRow, int level)
        {
            (double energy, double least, double near) = Read(ofRow, level);
            double empty = (NoiseMargin * (noise + (leak * near))) + (ImageShare * strongest);
            double evidence = Evidence(energy, empty, weakest, DiversityMargin * diversity);

            // A node fills all of a cell's looks. Energy in one alone is a tone of interference.
            bool lopsided = evidence > 0 && least < empty;
            return (evidence > 0 ? energy - noise : 0, lopsided ? 1 : Math.Exp(-Math.Abs(evidence)));
        }

        // Only the cells from each extreme outwards decide the extremes.
        double below = 0, above = 0;
        bool found = false;
        for (int level = 0; level < counts.Length; level++)
        {
            (counts[level], double doubt) = Decide(row, level);
            below += found ? 0 : doubt;
            above = counts[level] > 0 ? doubt : above + doubt;
            found |= counts[level] > 0;
        }

        // A burst of interference reaches the empty cell of this row, or of one that shares its OFDM symbols.
        (double absent, double error) = Decide(row, cells.Absent);
        for (int near = Math.Max(0, row - 1); near <= Math.Min(rows.Count - 1, row + 1); near++)
            error += Decide(near, cells.Empty).Energy > 0 ? 1 : 0;
        int covered = absent > 0 ? Math.Max(1, nodes - Math.Max(1, (int)Math.Round(absent / meanEnergy))) : nodes;
        bool possible = histogram.Write(rows, row, counts, found ? covered : 0);
        rows.ErrorProbability[row] = possible ? (float)(error + below + above) : 1;
        rows.IsEstimate[row] |= absent > 0;
    }
}
