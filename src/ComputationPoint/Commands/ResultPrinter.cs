using System.CommandLine;
using VecComp.Coding;
using VecComp.Files.Results;
using VecComp.Hosting;
using VecComp.Link.Check;

namespace VecComp.ComputationPoint.Commands;

/// <summary>Writes each frame's rows as soon as they are final, and counts them.</summary>
internal sealed class ResultPrinter(ResultWriter writer, Code code) : IResultSink
{
    private readonly double[] values = new double[code.Columns.Count];
    private readonly Dictionary<FrameFormat, long> byFormat = [];

    public RowCounts Rows { get; private set; }

    public EstimateErrors StandardErrors { get; } = new(code);

    public CheckTally Checks { get; } = new();

    /// <summary>The format that carried most rows; null before the first.</summary>
    public FrameFormat? Format => byFormat.Count == 0 ? null : byFormat.MaxBy(pair => pair.Value).Key;

    public static Option<string> AddFormatFlag(Command command) =>
        command.AddFlag("--format", "csv|jsonl", "CSV or JSON lines [as the output's name says, or else csv]");

    public static ResultFormat FormatOf(string? flagValue, string outputPath) => flagValue?.ToLowerInvariant() switch
    {
        null => ResultWriter.FormatOf(outputPath),
        "csv" => ResultFormat.Csv,
        "jsonl" or "ndjson" => ResultFormat.JsonLines,
        _ => throw new InputException($"--format must be csv or jsonl, not {Spelling.Quote(flagValue)}."),
    };

    public void Accept(Reception reception)
    {
        DataRound round = reception.Round;
        for (int row = 0; row < round.Rows; row++)
        {
            RowStatus status = reception.StatusOf(row);
            reception.CopyValues(row, values);
            writer.Write(round.FirstRow + row + 1, [], values, reception.Rows.Nodes[row], status);
            Rows = Rows.Plus(status, reception.Rows.IsChecked[row]);
        }
        byFormat[round.Format] = byFormat.GetValueOrDefault(round.Format) + round.Rows;
        StandardErrors.Accept(reception);
        Checks.Accept(reception);
        writer.Flush();
    }
}
