using VecComp.Coding;
using VecComp.Files.Settings;

namespace VecComp.ComputationPoint.Commands;

/// <summary>
/// The key <c>min_ok</c>: the share of ok rows below which a program fails, once it has written everything.
/// </summary>
internal readonly record struct MinimumOk(double Share)
{
    public static MinimumOk Read(SettingsFile job) => new(
        job.Text(JobKeys.MinimumOk.Name)?.Trim() is [.. string digits, '%']
            && Quantity.TryParse(digits, null, out double percent) && percent is >= 0 and <= 100
            ? percent / 100
            : job.Number(JobKeys.MinimumOk.Name, null, 0, 1) ?? 0);

    public void Require(RowCounts rows) =>
        Require((double)rows.Ok / Math.Max(1, rows.All), $"{rows.Ok:N0} of {rows.All:N0} rows are ok");

    /// <param name="finding">What was found, as the start of a sentence.</param>
    public void Require(double share, string finding)
    {
        if (share < Share)
            throw new RunException($"{finding}, and --min-ok asks for {100 * Share:G6}%.");
    }
}
