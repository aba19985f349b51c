using System.Numerics;
using VecComp.Coding;
using VecComp.Dsp.Kernels;
using VecComp.Files.Readings;
using VecComp.Files.Results;
using VecComp.Link.Check;

namespace VecComp.Simulator;

/// <summary>Compares what the computation point decoded with the readings. Nothing flows back from here.</summary>
/// <param name="take">Gets every row, in order.</param>
internal sealed class Scorecard(Code code, IReadings readings, Action<ScoredRow>? take) : IResultSink
{
    private readonly ScoredRow row = new(code.Nodes, readings.LabelNames.Count, code.Columns.Count);
    private readonly int[] levels = new int[code.Nodes];
    private readonly double[] other = new double[code.Columns.Count];
    private readonly Dictionary<FrameFormat, long> byFormat = [];
    private double symbolError;
    private double symbolEnergy;

    public long Rows => row.Number;

    public RowCounts Statuses { get; private set; }

    public long ExactRows { get; private set; }

    /// <summary>Called exact, and yet not the functions of the nodes that were said to be covered.</summary>
    public long WrongAndOkRows { get; private set; }

    public long ClampedReadings { get; private set; }

    /// <summary>Per column: of the results against the truth, over the rows that have both.</summary>
    public IReadOnlyList<RootMeanSquare> AirErrors { get; } = [.. code.Columns.Select(_ => new RootMeanSquare())];

    /// <summary>Per column: of the truth against the functions of the unquantised readings.</summary>
    public IReadOnlyList<RootMeanSquare> QuantiserErrors { get; } = [.. code.Columns.Select(_ => new RootMeanSquare())];

    /// <summary>What the receiver itself says of its estimates.</summary>
    public EstimateErrors StandardErrors { get; } = new(code);

    public CheckTally Checks { get; } = new();

    /// <summary>Over the frames in which somebody was heard; NaN if there was none.</summary>
    public double SymbolNmse => symbolError / symbolEnergy;

    public IReadOnlyDictionary<FrameFormat, long> RowsByFormat => byFormat;

    public void Accept(Reception reception)
    {
        StandardErrors.Accept(reception);
        Checks.Accept(reception);
        byFormat[reception.Round.Format] = byFormat.GetValueOrDefault(reception.Round.Format) + reception.Round.Rows;
        for (int index = 0; index < reception.Round.Rows; index++)
        {
            if (!readings.Read(row.Readings, row.Labels))
            {
                throw new RunException(
                    "The readings changed during the run. Run it again on a file that stays as it is.");
            }

            row.Number++;
            (row.Nodes, row.Status) = (reception.Rows.Nodes[index], reception.StatusOf(index));
            reception.CopyValues(index, row.Values);
            Quantise();
            if (reception.Estimates is { } estimates)
                ScoreSymbols(estimates, index, reception.Round.Senders);
            ScoreValues(reception.Heard);
            Statuses = Statuses.Plus(row.Status, reception.Rows.IsChecked[index]);
            take?.Invoke(row);
        }
    }

    private void Quantise()
    {
        for (int node = 0; node < levels.Length; node++)
        {
            levels[node] = code.Quantiser.Level(row.Readings[node]);
            ClampedReadings += code.Quantiser.Clamps(row.Readings[node]) ? 1 : 0;
        }
    }

    private void ScoreSymbols(SymbolEstimates estimates, int index, bool[] senders)
    {
        for (int slot = 0; slot < code.Slots; slot++)
        {
            Complex sum = 0;
            for (int node = 0; node < levels.Length; node++)
            {
                Complex point = !senders[node] ? 0
                    : levels[node] != Quantiser.Missing ? code.Point(node, levels[node], slot)
                    : estimates.Frame.Blocks > 0 ? code.Filler(node, slot) : 0;
                sum += point;
                symbolEnergy += point.Power();
            }
            int at = estimates.Frame.Layout.IndexOf(index, slot);
            symbolError += ((estimates.Sums[at] * estimates.Gains[at]) - sum).Power();
        }
    }

    private void ScoreValues(bool[] heard)
    {
        code.Evaluate(levels, row.Truth);
        code.EvaluateReadings(row.Readings, other);
        for (int column = 0; column < other.Length; column++)
        {
            AirErrors[column].Add(row.Values[column] - row.Truth[column]);
            QuantiserErrors[column].Add(row.Truth[column] - other[column]);
        }
        row.Exact = Matches(row.Truth);
        ExactRows += row.Exact ? 1 : 0;
        if (row.Status != RowStatus.Ok || row.Exact)
            return;

        for (int node = 0; node < levels.Length; node++)
            levels[node] = heard[node] ? levels[node] : Quantiser.Missing;
        code.Evaluate(levels, other);
        WrongAndOkRows += Matches(other) ? 0 : 1;
    }

    private bool Matches(double[] truth)
    {
        for (int column = 0; column < truth.Length; column++)
        {
            if (!code.Agrees(row.Values[column], truth[column]))
                return false;
        }
        return row.Status == RowStatus.Lost || row.Nodes == levels.Length - levels.Count(Quantiser.Missing);
    }

    internal sealed class RootMeanSquare
    {
        private double squares;
        private long count;

        /// <summary>NaN until there is a value.</summary>
        public double Value => Math.Sqrt(squares / count);

        public void Add(double error)
        {
            if (double.IsFinite(error))
                (squares, count) = (squares + (error * error), count + 1);
        }
    }
}
