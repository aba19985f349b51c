using System.Globalization;
using System.Text.RegularExpressions;

namespace VecComp.Common;

/// <summary>Numbers as engineers type them: <c>2.45 GHz</c>, <c>2.45e9</c>, <c>7.68 MS/s</c>, <c>100 ns</c>.</summary>
internal static partial class Quantity
{
    /// <summary>Reads a finite number in the base unit, which is "Hz", "s", "dB", "deg" or null for none.</summary>
    public static bool TryParse(string text, string? unit, out double value)
    {
        value = 0;
        Match match = Form().Match(text.Trim().Replace('\u2212', '-').Replace('\u2013', '-'));
        if (!match.Success || PowerOfTen(match.Groups["unit"].Value, unit) is not { } power)
            return false;
        if (match.Groups["exponent"] is { Success: true } exponent)
            power += int.Parse(exponent.ValueSpan, CultureInfo.InvariantCulture);

        // The prefix moves the exponent before rounding, so 7.68 MS/s is the very same double as 7.68e6.
        string digits = match.Groups["digits"].Value.Replace("_", "", StringComparison.Ordinal);
        double parsed = double.Parse($"{digits}e{power}", CultureInfo.InvariantCulture);
        value = double.IsFinite(parsed) ? parsed : 0;
        return double.IsFinite(parsed);
    }

    /// <summary>What to suggest when a value of this unit cannot be read.</summary>
    public static string Example(string? unit) => unit switch
    {
        "Hz" => "2.45 GHz, 7.68 MS/s or 2.45e9",
        "s" => "100 ns, 5 ms or 0.005",
        "deg" => "2 or 0.7°",
        "dB" => "25 dB or -7.5",
        _ => "16, 0.5 or 1e-3",
    };

    /// <summary>Limits as one would type them: <c>0 to 4.166 us</c>. They round inwards, so both are allowed.</summary>
    public static string Range(double least, double most, string? unit)
    {
        string Show(double value, MidpointRounding inwards)
        {
            if (unit is null || value == 0 || Math.Abs(value) > 1e15)
                return $"{value}";
            (decimal scale, string prefix) = (unit, Math.Abs(value)) switch
            {
                ("s", < 1e-6) => (1e-9m, "n"),
                ("s", < 1e-3) => (1e-6m, "u"),
                ("s", < 1) => (1e-3m, "m"),
                ("Hz", >= 1e9) => (1e9m, "G"),
                ("Hz", >= 1e6) => (1e6m, "M"),
                _ => (1m, ""),
            };
            return $"{Math.Round((decimal)value / scale, 3, inwards):0.###} {prefix}{unit}";
        }
        return $"{Show(least, MidpointRounding.ToPositiveInfinity)} to " +
            Show(most, MidpointRounding.ToNegativeInfinity);
    }

    private static int? PowerOfTen(string typed, string? unit) => (unit, typed.ToLowerInvariant()) switch
    {
        (_, "") => 0,
        // This could mean millihertz or megahertz, and neither is safe to assume.
        ("Hz", _) when typed is "mHz" or "m" => null,
        ("Hz", "hz" or "s/s" or "sps") => 0,
        ("Hz", "k" or "khz" or "ks/s" or "ksps") => 3,
        ("Hz", "m" or "mhz" or "ms/s" or "msps") => 6,
        ("Hz", "g" or "ghz" or "gs/s" or "gsps") => 9,
        ("s", "s" or "sec") => 0,
        ("s", "ms") => -3,
        ("s", "us" or "\u00B5s" or "\u03BCs") => -6,
        ("s", "ns") => -9,
        ("s", "ps") => -12,
        ("deg", "°" or "degrees") => 0,
        ("Hz" or "s" or null, _) => null,
        _ => typed.Equals(unit, StringComparison.OrdinalIgnoreCase) ? 0 : null,
    };

    [GeneratedRegex(
        @"^(?<digits>[+-]?(?>[0-9]+(_[0-9]+)*(\.[0-9]*)?|\.[0-9]+))" +
        @"([eE](?<exponent>[+-]?[0-9]{1,4}))?\s*(?<unit>\S*)$")]
    private static partial Regex Form();
}
