namespace VecComp.Files.Results;

/// <summary>How far a row's values can be trusted.</summary>
internal enum RowStatus
{
    /// <summary>The computation point's own evidence says that the values are exact.</summary>
    Ok,

    /// <summary>A best estimate.</summary>
    Uncertain,

    /// <summary>No value.</summary>
    Lost,
}
