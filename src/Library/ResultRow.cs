using VecComp.Files.Results;

namespace VecComp.Library;

/// <summary>How far a row's values can be trusted.</summary>
public enum ResultStatus
{
    /// <summary>The computation point's own evidence says that the values are exact.</summary>
    Ok,

    /// <summary>A best estimate.</summary>
    Uncertain,

    /// <summary>No value.</summary>
    Lost,

    /// <summary>Only in a node's copy of the results: the row did not reach the node, and has no value here.</summary>
    Missed,
}

/// <summary>The results for one row of readings.</summary>
public sealed class ResultRow
{
    internal ResultRow(long number, IReadOnlyDictionary<string, double> values, int nodes, ResultStatus status) =>
        (Number, Values, Nodes, Status) = (number, values, nodes, status);

    /// <summary>Counted from 1.</summary>
    public long Number { get; }

    /// <summary>By function, in the job's order. NaN where there is no value.</summary>
    public IReadOnlyDictionary<string, double> Values { get; }

    /// <summary>How many nodes' readings the values cover.</summary>
    public int Nodes { get; }

    /// <summary>How far the values can be trusted.</summary>
    public ResultStatus Status { get; }

    internal static ResultRow Of(
        long number, IReadOnlyList<string> columns, IEnumerable<double> values, int nodes, RowStatus status) => new(
        number,
        new OrderedDictionary<string, double>(columns.Zip(values, KeyValuePair.Create)),
        nodes,
        Enum.Parse<ResultStatus>($"{status}"));
}
