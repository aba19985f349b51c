namespace VecComp.Workbench.Reproduce;

/// <summary>One of the paper's claims, tested against the data.</summary>
/// <param name="Rule">What a case must show to count for the claim.</param>
/// <param name="Cases">Whether each case does.</param>
/// <param name="Evidence">The figures behind that.</param>
internal sealed record Claim(string Statement, string Rule, IReadOnlyList<bool> Cases, string Evidence)
{
    public int Passed => Cases.Count(passed => passed);

    public string Verdict => Passed == 0 ? "does not hold" : Passed < Cases.Count ? "holds in part" : "holds";

    /// <summary>From the least of some values to the greatest.</summary>
    public static string Span(IEnumerable<double> values, string? format = null)
    {
        string Text(double value) => format is null ? Round(value) : value.ToString(format, null);
        (string least, string most) = (Text(values.Min()), Text(values.Max()));
        return least == most ? least : $"{least} to {most}";
    }

    /// <summary>Two significant digits, or the whole number.</summary>
    public static string Round(double value) =>
        Math.Abs(value) >= 10 ? $"{value:N0}" : value is > 0 and < 1e-3 ? $"{value:0.#e0}" : $"{value:G2}";
}

/// <summary>What an experiment found.</summary>
/// <param name="Method">The parameters, and which of them the paper leaves open.</param>
internal sealed record Findings(string Title, string Method, IReadOnlyList<Figure> Figures,
    IReadOnlyList<Claim> Claims);
