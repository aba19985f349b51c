namespace VecComp.Files.Results;

/// <summary>How far a row's values can be trusted.</summary>
internal enum RowStatus
{
    /// <summary>The posterior error probability is low enough to call the values exact.</summary>
    Ok,

    /// <summary>A best estimate.</summary>
    Uncertain,

    /// <summary>No value.</summary>
    Lost,

    /// <summary>Only in a node's copy of the results: the row did not reach the node.</summary>
    Missed,
}
