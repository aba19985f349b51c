using System.Numerics.Tensors;
using VecComp.Dsp;

namespace VecComp.Link.Schemes.Noncoherent;

/// <summary>
/// Decides which cells hold energy, by a likelihood ratio between two gamma laws. The mean of an empty cell is the
/// noise floor of its subcarriers. That of an occupied one comes from the weakest node's presence symbols.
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

    private readonly int antennas = frontEnd.Link.ReceiveAntennas;
    private readonly HistogramEstimator histogram = new(frontEnd.Link);
    private readonly double[] presence = new double[frontEnd.Link.Nodes];
    private readonly double[] counts = new double[frontEnd.Link.Code.Quantiser.Levels];
    private readonly CellEnergies energies = new(frontEnd.Demodulator, frontEnd.Link.ReceiveAntennas);
    private CellMap cells;
    private double weakest, diversity;

    public void Decode(Capture capture, DataRound round, FramePlan frame, DecodedRows rows, Span<bool> heard)
    {
        cells = new CellMap(frame);
        energies.Measure(capture, cells, rows.Count);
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
        new(true, presence[node] / (cells.Power * energies.Noise), TimingOffsetSamples: 0);

    /// <summary>The log-likelihood ratio of one node's energy against none, for so many independent looks.</summary>
    public static double Evidence(double energy, double empty, double node, double looks) =>
        looks * ((energy / empty) - (energy / (empty + node)) - Math.Log(1 + (node / empty)));

    /// <summary>Returns their number, their mean energy, and its variance as a share of that squared.</summary>
    private (int Nodes, double Mean, double Scatter) DetectNodes(DataRound round, Span<bool> heard)
    {
        const int Looks = PilotPlan.Blocks * CellMap.PresenceLooks;
        double noise = energies.Noise;
        for (int node = 0; node < presence.Length; node++)
        {
            presence[node] = -noise;
            for (int index = 0; index < Looks; index++)
            {
                (int block, int look) = Math.DivRem(index, CellMap.PresenceLooks);
                presence[node] += energies[cells.PresenceOf(node, round.Number, block, look)] / Looks;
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
                double energy = energies.Mean(cells.CellOf(row, level));
                (total, squaredCells) = (total + energy, squaredCells + (energy * energy));
            }
            (totals, squaredTotals) = (totals + total, squaredTotals + (total * total));
        }
        double variance = squaredTotals - (totals * totals / rows) + double.Epsilon;
        return rows < CellEnergies.LeastRows
            ? Math.Max(1, most / 2)
            : Math.Clamp((squaredCells / variance) - 1, 1, most);
    }

    /// <summary>The nodes' energy in a cell, or 0 if it is empty, and the chance that this is wrong.</summary>
    /// <param name="image">What IQ images may add to its floor.</param>
    private (double Energy, double Error) DecideCell(int cell, double image)
    {
        (double evidence, double energy, bool anyEmpty) = (0, 0, false);
        for (int index = 0; index < cells.Looks; index++)
        {
            Look look = energies.LookAt(cell, index);
            double empty = (NoiseMargin * look.Floor) + image;
            evidence += Evidence(look.Energy, empty, weakest, DiversityMargin * diversity / cells.Looks);
            energy += Math.Max(0, look.Energy - look.Floor) / cells.Looks;
            anyEmpty |= look.Energy < empty;
        }

        // A node fills all of a cell's looks. Energy in some alone is more likely a tone of interference.
        return evidence > 0 && anyEmpty ? (0, 1) : (evidence > 0 ? energy : 0, Math.Exp(-Math.Abs(evidence)));
    }

    private void DecideRow(DecodedRows rows, int row, int nodes, double meanEnergy)
    {
        double strongest = 0;
        for (int level = 0; level < counts.Length; level++)
            strongest = Math.Max(strongest, energies.Mean(cells.CellOf(row, level)));
        (double Energy, double Error) Decide(int ofRow, int level) =>
            DecideCell(cells.CellOf(ofRow, level), ImageShare * strongest);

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
        error = absent > 0 || frontEnd.Link.Absences ? error : 0;
        for (int near = Math.Max(0, row - 1); near <= Math.Min(rows.Count - 1, row + 1); near++)
            error += Decide(near, cells.Empty) is not (0, < 1) ? 1 : 0;
        int covered = absent > 0 ? Math.Max(1, nodes - Math.Max(1, (int)Math.Round(absent / meanEnergy))) : nodes;
        bool possible = histogram.Write(rows, row, counts, found ? covered : 0);
        rows.ErrorProbability[row] = possible ? (float)(error + below + above) : 1;
        rows.IsEstimate[row] |= absent > 0;
    }
}
