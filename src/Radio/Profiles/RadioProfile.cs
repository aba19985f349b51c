using System.Net;
using VecComp.Files.Settings;
using VecComp.Radio.Loopback;

namespace VecComp.Radio.Profiles;

/// <summary>Which radio to open and how to set it. What is null is left as the device has it.</summary>
internal sealed record RadioProfile
{
    public const int Version = 1;
    public const double DefaultSampleRateHz = 7.68e6;

    /// <summary>The keys that also make sense as flags.</summary>
    public static IReadOnlyList<SettingKey> Keys { get; } =
    [
        new("device", "ARGS", "SoapySDR's arguments for the radio, such as driver=uhd,serial=31A3B2C"),
        new("air", "ADDRESS", $"Where 'veccomp air' listens, such as 127.0.0.1:{AirProtocol.DefaultPort}"),
        new("channels", "N", "Antennas to use. Each both receives and transmits"),
        new("frequency", "HZ", "The carrier, such as 2.45GHz. You must be allowed to transmit on it"),
        new("sample_rate", "HZ", "Samples a second, the same on every radio"),
        new("tx_gain", "DB", "Transmit gain. A real radio does not transmit without it"),
        new("rx_gain", "DB", "Receive gain, or auto to have the radio set it from what it hears"),
        new("clock_source", "NAME", "The frequency reference: internal, external or gpsdo"),
        new("time_source", "NAME", "The pulse per second: internal, external or gpsdo"),
    ];

    private static readonly string[] FileOnlyKeys =
    [
        "version", "model", "rx_ports", "tx_ports", "rx_antenna", "tx_antenna", "bandwidth", "master_clock_rate",
        "stream_args", "tx_settling",
    ];

    private SettingsFile source = SettingsFile.Empty;

    /// <summary>Null for a radio that attaches straight to the simulated air.</summary>
    public DeviceArguments? Device { get; init; }

    public IPEndPoint? Air { get; init; }

    public RadioModel? Model { get; init; }

    /// <summary>The device's receive channel behind each antenna.</summary>
    public IReadOnlyList<int> RxPorts { get; init; } = [0];

    public IReadOnlyList<int> TxPorts { get; init; } = [0];

    public int Channels => RxPorts.Count;

    public double? FrequencyHz { get; init; }

    public double? SampleRateHz { get; init; }

    public double? MasterClockHz { get; init; }

    public double? BandwidthHz { get; init; }

    public double? RxGainDb { get; init; }

    /// <summary>
    /// With <c>rx_gain = "auto"</c>, or on a real radio without the key. The simulated air sets its own levels.
    /// </summary>
    public bool UsesAgc => RxGainDb is null && (!IsSimulated || source.Has("rx_gain"));

    public double? TxGainDb { get; init; }

    /// <summary>How long the transmitter runs on zeros before each burst.</summary>
    public double TxSettlingSeconds { get; init; }

    public string? RxAntenna { get; init; }

    public string? TxAntenna { get; init; }

    public string? ClockSource { get; init; }

    public string? TimeSource { get; init; }

    public string StreamArguments { get; init; } = "";

    public bool IsSimulated => Device?.IsSimulated ?? true;

    /// <summary>Its samples come whether or not anyone is ready for them.</summary>
    public bool KeepsRealTime => !IsSimulated || Device?.Driver == DeviceArguments.WallClockDriver;

    public bool UsesPps => TimeSource is not (null or "internal" or "none");

    /// <summary>Reads and checks a profile. <see cref="ProfileFiles.Load"/> finds one by name or path.</summary>
    public static RadioProfile Read(SettingsFile settings)
    {
        if (settings.Integer("version") is { } version and not Version)
            throw settings.Error("version", $"this release reads version {Version}, not {version}. Update it.");
        settings.RejectUnknown(Keys.Select(key => key.Name).Concat(FileOnlyKeys));
        int? channels = settings.Integer("channels", 1, AirProtocol.MaximumChannels);
        int[]? rx = Ports(settings, "rx_ports"), tx = Ports(settings, "tx_ports");
        channels ??= rx?.Length ?? tx?.Length ?? 1;

        var profile = new RadioProfile
        {
            source = settings,
            Device = Word(settings, "device") is { } device ? new DeviceArguments(device) : null,
            Air = Address(settings),
            Model = settings.Choice<RadioModel>("model"),
            RxPorts = FirstPorts(settings, "rx_ports", rx ?? tx, channels.Value),
            TxPorts = FirstPorts(settings, "tx_ports", tx ?? rx, channels.Value),
            FrequencyHz = Hertz(settings, "frequency"),
            SampleRateHz = Hertz(settings, "sample_rate"),
            MasterClockHz = Hertz(settings, "master_clock_rate"),
            BandwidthHz = Hertz(settings, "bandwidth"),
            RxGainDb = Spelling.Fold(settings.Text("rx_gain") ?? "") == "auto"
                ? null
                : settings.Number("rx_gain", "dB", -200, 200),
            TxGainDb = settings.Number("tx_gain", "dB", -200, 200),
            TxSettlingSeconds = settings.Number("tx_settling", "s", 0, 1e-3) ?? 0,
            RxAntenna = Word(settings, "rx_antenna"),
            TxAntenna = Word(settings, "tx_antenna"),
            ClockSource = Word(settings, "clock_source")?.ToLowerInvariant(),
            TimeSource = Word(settings, "time_source")?.ToLowerInvariant(),
            StreamArguments = Word(settings, "stream_args") ?? "",
        };
        profile.CheckDevice();
        if (profile.Model is { } model)
            ModelLimits.Of(model).Check(profile);
        return profile;
    }

    /// <summary>A complaint about a key, which names the line or flag that set it.</summary>
    public InputException Error(string key, string message) => source.Error(key, message);

    private static string? Word(SettingsFile settings, string key) => settings.Text(key)?.Trim() switch
    {
        null or "" => null,
        var text when text.Any(char.IsControl) => throw settings.Error(key, $"{key} must be plain text on one line."),
        var text => text,
    };

    private static double? Hertz(SettingsFile settings, string key) => settings.Number(key, "Hz") switch
    {
        < 1e4 or > 1e12 => throw settings.Error(
            key,
            $"{key} cannot be {settings.Number(key, "Hz")} Hz. Give its unit, as in \"2.45 GHz\" or \"7.68 MS/s\"."),
        var value => value,
    };

    private static IPEndPoint? Address(SettingsFile settings)
    {
        if (Word(settings, "air") is not { } text)
            return null;
        string numeric = text.Replace("localhost", "127.0.0.1", StringComparison.OrdinalIgnoreCase);
        return IPEndPoint.TryParse(numeric, out IPEndPoint? address) && address.Port != 0
            && address.Address.Equals(IPAddress.Loopback)
            ? address
            : throw settings.Error(
                "air",
                $"air must be a port on this host, such as 127.0.0.1:{AirProtocol.DefaultPort}, "
                + $"not {Spelling.Quote(text)}.");
    }

    private static int[]? Ports(SettingsFile settings, string key)
    {
        int[]? ports = settings.List(key)?.Select(text => byte.TryParse(text, out byte port) ? port : -1).ToArray();
        return ports is null || (ports.Length > 0 && !ports.Contains(-1) && ports.Distinct().Count() == ports.Length)
            ? ports
            : throw settings.Error(key, $"{key} must list different channel numbers from 0, such as [0, 1].");
    }

    private static int[] FirstPorts(SettingsFile settings, string key, int[]? ports, int channels) => ports switch
    {
        null => [.. Enumerable.Range(0, channels)],
        _ when ports.Length >= channels => ports[..channels],
        _ => throw settings.Error(
            key, $"{channels} channels need {channels} ports, not {ports.Length}. List more, or lower channels."),
    };

    private void CheckDevice()
    {
        if (Device is null)
        {
            if (Air is null)
                throw Error("device", "no radio is named. Set device for a SoapySDR radio, or air for 'veccomp air'.");
            return;
        }

        if (Device.IsRemote && (Device["remote"] is null || Device.Driver is null))
            throw Error("device", "name the server and its driver, as in driver=remote,remote=HOST,remote:driver=uhd.");
        if (Device.Driver is null)
            throw Error("device", "device must name a driver, as in driver=uhd. The 'devices' command lists radios.");
        if (Air is not null && !IsSimulated)
            throw Error("air", $"air is for simulated radios, but the device's driver is {Device.Driver}. Remove one.");
        if (Device.IsLime && UsesPps)
            throw Error("time_source", "a LimeSDR has no PPS input. Remove time_source: the beacon gives the time.");
        if (Device.Boards > 1 && (!UsesPps || ClockSource is null or "internal"))
            throw Error("time_source", "boards in one array must share 10 MHz and PPS. Set both sources to external.");
    }
}
