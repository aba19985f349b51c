using System.Globalization;
using System.Text.RegularExpressions;
using VecComp.Files.Settings;

namespace VecComp.Workbench.Sweep;

/// <summary>One setting and the values that it takes, as typed after <c>--vary</c>.</summary>
internal sealed partial record SweepAxis(string Key, IReadOnlyList<string> Values)
{
    public const int MostJobs = 100_000;

    private const string Example = "as in snr=0,10,20 or snr=-10..30:5 or nodes=2..128:x2";

    public static SweepAxis Parse(string text, IEnumerable<string> keys)
    {
        if (text.Split('=', 2) is not [string typed, string list])
            throw new InputException($"--vary {Spelling.Quote(text)}: give a key and its values, {Example}.");
        string key = Spelling.Fold(typed), origin = $"--vary {key}";
        if (!keys.Contains(key))
        {
            throw new InputException($"--vary: {Spelling.Quote(typed)} cannot be varied. " + (
                Spelling.Nearest(key, keys) is { } nearest
                    ? $"Did you mean '{nearest}'?"
                    : $"The keys are {string.Join(", ", keys)}."));
        }

        // The leading comma keeps a first value in brackets from being read as the whole list.
        string[] values = [.. SettingsFile.Empty.Override(key, "," + list, origin).List(key)!
            .SelectMany(item => Expand(item, origin)).Distinct().Take(MostJobs + 1)];
        return values is []
            ? throw new InputException($"{origin}: no values. List them, {Example}.")
            : new SweepAxis(key, values);
    }

    /// <summary>Where each value lies on a chart; null if they are words.</summary>
    public double[]? Numbers()
    {
        double[] numbers = [.. Values.Select(value => ((string?[])[null, "s", "Hz", "dB"])
            .Select(unit => Quantity.TryParse(value, unit, out double number) ? number : double.NaN)
            .FirstOrDefault(double.IsFinite, double.NaN))];
        return numbers.All(double.IsFinite) ? numbers : null;
    }

    // Decimal arithmetic, so that 0..1:0.1 passes through 0.3 and ends on 1.
    private static IEnumerable<string> Expand(string item, string origin)
    {
        if (Series().Match(item) is not { Success: true } match)
        {
            yield return item;
            yield break;
        }

        InputException Wrong() =>
            new($"{origin}: {Spelling.Quote(item)} does not step from its start to its end. Write it {Example}.");
        decimal Part(string name) => !match.Groups[name].Success ? 1
            : decimal.TryParse(match.Groups[name].ValueSpan, NumberStyles.Float, CultureInfo.InvariantCulture,
                out decimal part)
                && Math.Abs(part) <= 1e13m ? part
            : throw Wrong();
        (decimal first, decimal last, decimal step) = (Part("first"), Part("last"), Part("step"));
        bool multiplies = match.Groups["times"].Success;
        decimal After(decimal value) => multiplies ? value * step : value + step;
        if (first > last || After(first) <= first || (multiplies && first < 0))
            throw Wrong();
        for (decimal value = first; value <= last; value = After(value))
            yield return value.ToString("0.############################", CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"^(?<first>[-+]?[0-9][^:/\s]*?)\s*\.\.\s*(?<last>[-+]?[0-9][^:/\s]*)(:(?<times>x)?(?<step>.*))?$")]
    private static partial Regex Series();
}
