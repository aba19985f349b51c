using VecComp.Files;
using VecComp.Files.Results;
using VecComp.Transceiver.Results;

namespace VecComp.Node;

/// <summary>Writes a node's copy of the results as the computation point writes its own.</summary>
internal sealed class ResultsFile(OutputFile file, ResultFormat format) : IResultListener
{
    private ResultWriter? writer;

    public void Begin(IReadOnlyList<string> columns) => writer = ResultWriter.Create(format, file.Stream, [], columns);

    public void Take(long row, ReadOnlySpan<double> values, int nodes, RowStatus status) =>
        writer!.Write(row, [], values, nodes, status);

    public void Flush() => writer?.Flush();
}
