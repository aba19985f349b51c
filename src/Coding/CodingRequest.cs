namespace VecComp.Coding;

internal enum CodingKind
{
    Auto,
    Designed,
    Histogram,
    Pam,
    Qam,
}

internal enum DesignObjective
{
    /// <summary>Keeps all sums with different values equally far apart.</summary>
    Exact,

    /// <summary>Keeps sums apart in proportion to the difference of their values.</summary>
    Mse,
}

/// <summary>What a job asks of its code.</summary>
internal sealed record CodingRequest(IReadOnlyList<string> Functions, int Nodes, Quantiser Quantiser)
{
    /// <summary>What the headings of coefficients and tables may call the nodes.</summary>
    public IReadOnlyList<string> NodeNames { get; init; } = [];

    public CodingKind Kind { get; init; }

    /// <summary>Whether readings may be missing from single rows.</summary>
    public bool Absences { get; init; } = true;

    /// <summary>Where relative file names inside <see cref="Functions"/> start.</summary>
    public string Folder { get; init; } = "";

    /// <summary>The path of a saved codebook to use instead of making one.</summary>
    public string? Codebook { get; init; }

    /// <summary>Of each designed constellation; for the other kinds, the most that a codeword may have.</summary>
    public int? Slots { get; init; }

    public DesignObjective Objective { get; init; }

    /// <summary>Whether an error from the air is acceptable while it stays below the quantiser's own.</summary>
    public bool ToleratesQuantiserError { get; init; }
}
