using VecComp.Coding;
using VecComp.Coding.Functions;

namespace VecComp.ComputationPoint.Dashboard;

/// <summary>The job and its format, as the page describes them.</summary>
/// <param name="Step">Between the quantiser's levels.</param>
/// <param name="Columns">The functions that are shown, which may be fewer than the job has.</param>
internal sealed record LinkView(
    bool Simulated,
    string Format,
    string Coding,
    double Step,
    double FrequencyHz,
    double SampleRateHz,
    IReadOnlyList<string> Columns,
    int AllColumns)
{
    /// <summary>Of the readings; null if the job names none.</summary>
    public string? Unit { get; init; }

    /// <summary>By column; null for a function that does not have the readings' unit.</summary>
    public IReadOnlyList<string?> Units { get; init; } = [];

    /// <summary>By column, whether it lies within the readings' range, and so can share their axis.</summary>
    public IReadOnlyList<bool> WithinRange { get; init; } = [];

    public static LinkView Of(Plan plan, FrameFormat format, bool simulated)
    {
        (LinkPlan link, Code code, string? unit) = (plan.Link, plan.Link.Code, plan.Job.Unit);
        Function[] shown = [.. ((Codebook)code).Functions.Take(FrameSnapshot.MostColumns)];
        return new LinkView(
            simulated, $"{format}", code.Kind, code.Quantiser.Step, link.FrequencyHz, link.SampleRateHz,
            [.. shown.Select(function => function.Name)], code.Columns.Count)
        {
            Unit = unit,
            Units = [.. shown.Select(function => KeepsUnit(function) ? unit : null)],
            WithinRange = [.. shown.Select(IsWithinRange)],
        };
    }

    /// <summary>The coefficients of an affine map, a formula or a table may have units of their own.</summary>
    private static bool KeepsUnit(Function function) =>
        IsWithinRange(function) || function.Definition.Kind is "sum" or "range" or "std";

    private static bool IsWithinRange(Function function) =>
        function.Definition.Kind is "mean" or "geomean" or "min" or "max" or "median" or "quantile" or "majority";
}
