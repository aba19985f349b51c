namespace VecComp.Radio.Profiles;

internal enum RadioModel
{
    B200,
    B205mini,
    B210,
    X310,
    N310,
    X410,
    LimesdrUsb,
    LimesdrMini,
    LimesdrMini2,
    Bladerf2,
}

/// <summary>Both ends are allowed.</summary>
internal readonly record struct Interval(double Least, double Most)
{
    public bool Holds(double value) => value >= Least && value <= Most;
}

/// <summary>
/// What a model can do, from the sources and manuals of UHD 4.3, LimeSuite 22.09 and libbladeRF. Drivers round or
/// ignore much of what lies outside, so a profile is checked before any radio is opened. The X310's figures are for UBX
/// boards.
/// </summary>
internal sealed record ModelLimits(
    string Name, int Channels, Interval FrequencyMHz, Interval RxGainDb, Interval TxGainDb)
{
    private static readonly ModelLimits B210 = new("B210", 2, new(70, 6000), new(0, 76), new(0, 89.75))
    {
        MostRateMHz = 61.44,
        MostTwoChannelRateMHz = 30.72,
        MasterClocksMHz = [new(5, 61.44)],
        BandwidthMHz = new(0.2, 56),
        TimeSources = ["none", "internal", "external", "gpsdo"],
    };

    private static readonly ModelLimits B205Mini = B210 with
    {
        Name = "B205mini",
        Channels = 1,
        ClockSources = ["internal", "external"],
        TimeSources = ["none", "internal", "external"],

        // Its one reference input takes either 10 MHz or a PPS.
        SourcePairs = ["internal/internal", "external/internal", "internal/external", "internal/none", "external/none"],
    };

    private static readonly ModelLimits X310 = new("X310", 2, new(10, 6000), new(0, 31.5), new(0, 31.5))
    {
        MostRateMHz = 200,
        MasterClocksMHz = [new(200, 200), new(184.32, 184.32)],
        BandwidthMHz = new(0, 160),
        JoinsBoards = true,
    };

    private static readonly ModelLimits N310 = new("N310", 4, new(10, 6000), new(0, 75), new(0, 65))
    {
        MostRateMHz = 153.6,
        MasterClocksMHz = [new(125, 125), new(122.88, 122.88), new(153.6, 153.6)],
        BandwidthMHz = new(0, 100),
        TimeSources = ["internal", "external", "gpsdo", "sfp0"],
        SourcePairs = ["internal/internal", "internal/sfp0", "external/external", "external/internal", "gpsdo/gpsdo"],
        JoinsBoards = true,
    };

    // The images for 400 MHz have faster clocks, but no decimators.
    private static readonly ModelLimits X410 = new("X410", 4, new(1, 8000), new(0, 60), new(0, 60))
    {
        MostRateMHz = 250,
        MasterClocksMHz = [new(245.76, 245.76), new(250, 250)],
        BandwidthMHz = new(0, 400),
        RxAntennas = ["TX/RX0", "RX1"],
        TxAntennas = ["TX/RX0"],
        SourcePairs = ["internal/internal", "external/external", "external/internal", "gpsdo/gpsdo", "gpsdo/internal"],
        JoinsBoards = true,
    };

    // The least receive gain depends on the band, so the device has the last word on it.
    private static readonly ModelLimits BladeRf2 = new("bladeRF 2.0", 2, new(70, 6000), new(-16, 60), new(-23.75, 66))
    {
        LeastRateMHz = 0.520834,
        MostRateMHz = 61.44,
        BandwidthMHz = new(0.2, 56),
        RxAntennas = ["RX"],
        TxAntennas = ["TX"],
        ClockSources = ["internal", "ref_in"],
        TimeSources = [],
    };

    private static readonly ModelLimits LimeUsb = new("LimeSDR USB", 2, new(0.1, 3800), new(-12, 61), new(-12, 64))
    {
        MostRateMHz = 61.44,
        BandwidthMHz = new(5, 130),
        RxAntennas = ["LNAH", "LNAL", "LNAW"],
        TxAntennas = ["BAND1", "BAND2"],
        ClockSources = ["internal", "external"],
        TimeSources = [],
    };

    private static readonly ModelLimits LimeMini = LimeUsb with
    {
        Name = "LimeSDR Mini",
        Channels = 1,
        FrequencyMHz = new(10, 3500),
        MostRateMHz = 30.72,
        RxAntennas = ["LNAH", "LNAW", "Auto"],
        TxAntennas = ["BAND1", "BAND2", "Auto"],
    };

    private double LeastRateMHz { get; init; } = 0.1;

    private double MostRateMHz { get; init; }

    private double MostTwoChannelRateMHz { get; init; } = double.PositiveInfinity;

    /// <summary>None where the driver chooses.</summary>
    private Interval[] MasterClocksMHz { get; init; } = [];

    private Interval BandwidthMHz { get; init; }

    private string[] RxAntennas { get; init; } = ["TX/RX", "RX2"];

    private string[] TxAntennas { get; init; } = ["TX/RX"];

    private string[] ClockSources { get; init; } = ["internal", "external", "gpsdo"];

    private string[] TimeSources { get; init; } = ["internal", "external", "gpsdo"];

    private string[]? SourcePairs { get; init; }

    private bool JoinsBoards { get; init; }

    public static ModelLimits Of(RadioModel model) => model switch
    {
        RadioModel.B200 => B210 with { Name = "B200", Channels = 1 },
        RadioModel.B205mini => B205Mini,
        RadioModel.B210 => B210,
        RadioModel.X310 => X310,
        RadioModel.N310 => N310,
        RadioModel.X410 => X410,
        RadioModel.LimesdrUsb => LimeUsb,
        RadioModel.LimesdrMini => LimeMini,
        RadioModel.LimesdrMini2 => LimeMini with { Name = "LimeSDR Mini 2.0" },
        _ => BladeRf2,
    };

    public void Check(RadioProfile profile)
    {
        int boards = profile.Device?.Boards ?? 1;
        if (boards > 1 && !JoinsBoards)
            throw profile.Error("device", $"the {Name} cannot be joined with other boards. Name only one.");
        int needed = profile.RxPorts.Concat(profile.TxPorts).Max() + 1;
        if (needed > boards * Channels)
            throw profile.Error("channels", $"the {Name} has no channel {needed - 1}. Use fewer or other ports.");

        CheckWithin(profile, "frequency", profile.FrequencyHz / 1e6, FrequencyMHz, "MHz");
        CheckWithin(profile, "bandwidth", profile.BandwidthHz / 1e6, BandwidthMHz, "MHz");
        CheckWithin(profile, "rx_gain", profile.RxGainDb, RxGainDb, "dB");
        CheckWithin(profile, "tx_gain", profile.TxGainDb, TxGainDb, "dB");
        CheckAmong(profile, "rx_antenna", profile.RxAntenna, RxAntennas);
        CheckAmong(profile, "tx_antenna", profile.TxAntenna, TxAntennas);
        CheckAmong(profile, "clock_source", profile.ClockSource, ClockSources);
        CheckAmong(profile, "time_source", profile.TimeSource, TimeSources);
        CheckRates(profile);

        string pair = $"{profile.ClockSource ?? "internal"}/{profile.TimeSource ?? "internal"}";
        if (SourcePairs?.Contains(pair) == false)
        {
            throw profile.Error(
                "time_source",
                $"the {Name}'s clock/time sources cannot be {pair}. Use {string.Join(", ", SourcePairs)}.");
        }
    }

    private void CheckRates(RadioProfile profile)
    {
        double rateMHz = (profile.SampleRateHz ?? RadioProfile.DefaultSampleRateHz) / 1e6;
        CheckWithin(profile, "sample_rate", rateMHz, new Interval(LeastRateMHz, MostRateMHz), "MS/s");
        double? clockMHz = profile.MasterClockHz / 1e6;
        if (profile.Channels > 1 && Math.Max(rateMHz, clockMHz ?? 0) > MostTwoChannelRateMHz)
        {
            (string key, double asked) =
                rateMHz > MostTwoChannelRateMHz ? ("sample_rate", rateMHz) : ("master_clock_rate", clockMHz!.Value);
            throw profile.Error(
                key,
                $"2 channels allow at most {MostTwoChannelRateMHz} MS/s, not {asked}. Lower {key} or use one channel.");
        }

        if (clockMHz is not { } clock)
            return;
        if (!MasterClocksMHz.Any(range => range.Holds(clock)))
        {
            IEnumerable<string> clocks = MasterClocksMHz.Select(range =>
                range.Least == range.Most ? $"{range.Least}" : $"{range.Least} to {range.Most}");
            throw profile.Error("master_clock_rate", MasterClocksMHz is []
                ? $"the {Name} chooses its own master clock. Remove master_clock_rate."
                : $"the {Name}'s master clock runs at {string.Join(" or ", clocks)} MHz, not {clock}.");
        }

        var decimation = new Decimation(clock * 1e6, rateMHz * 1e6);
        if (!decimation.IsWhole)
        {
            throw profile.Error(
                "sample_rate",
                $"{rateMHz} MS/s does not divide the {clock} MHz master clock. Use "
                + $"{decimation.NearestGoodRateHz / 1e6:0.######} MS/s, or change master_clock_rate.");
        }
    }

    private void CheckWithin(RadioProfile profile, string key, double? value, Interval range, string unit)
    {
        if (value is { } given && !range.Holds(given))
            throw profile.Error(key, $"the {Name}'s {key} is from {range.Least} to {range.Most} {unit}, not {given}.");
    }

    private void CheckAmong(RadioProfile profile, string key, string? value, string[] choices)
    {
        if (value is null || choices.Contains(value, StringComparer.OrdinalIgnoreCase))
            return;
        throw profile.Error(key, choices is []
            ? $"the {Name} has no {key}. Remove it."
            : $"the {Name}'s {key} is one of {string.Join(", ", choices)}, not {Spelling.Quote(value)}.");
    }
}
