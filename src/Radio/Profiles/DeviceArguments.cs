using System.Text.RegularExpressions;

namespace VecComp.Radio.Profiles;

/// <summary>SoapySDR's <c>key=value,key=value</c> text that picks a device, and what it tells of the driver.</summary>
internal sealed partial class DeviceArguments
{
    public const string VirtualDriver = "veccomp", WallClockDriver = "veccomp-wallclock";

    private readonly OrderedDictionary<string, string> values = [];

    public DeviceArguments(string text)
    {
        foreach (string pair in text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            string[] parts = pair.Split('=', 2, StringSplitOptions.TrimEntries);
            values[parts[0]] = parts.ElementAtOrDefault(1) ?? "";
        }
    }

    public bool IsRemote => this["driver"] == "remote";

    /// <summary>The driver that runs the hardware, also behind SoapyRemote.</summary>
    public string? Driver => this[IsRemote ? "remote:driver" : "driver"];

    public bool IsSimulated => Driver is VirtualDriver or WallClockDriver;

    /// <summary>Of the driver, or of the one that the virtual device imitates.</summary>
    public DriverKind Kind => (IsSimulated ? this["personality"] ?? "uhd" : Driver) switch
    {
        "uhd" or "remote" => DriverKind.Uhd,
        "lime" => DriverKind.LimeSuite,
        "limesuiteng" => DriverKind.LimeSuiteNg,
        "bladerf" => DriverKind.BladeRf,
        _ => DriverKind.Other,
    };

    public bool IsLime => Kind is DriverKind.LimeSuite or DriverKind.LimeSuiteNg;

    /// <summary>Whether it is a USRP that streams to this host over Ethernet.</summary>
    public bool IsEthernetUsrp => Kind == DriverKind.Uhd && !IsRemote && (this["addr"] ?? this["addr0"]) is not null;

    /// <summary>UHD joins the boards at <c>addr0</c>, <c>addr1</c> and so on into one device.</summary>
    public int Boards => Math.Max(1, values.Keys.Count(NumberedAddress().IsMatch));

    /// <summary>Null for a key that is absent or empty.</summary>
    public string? this[string key] => values.GetValueOrDefault(key) is { Length: > 0 } value ? value : null;

    /// <summary>A copy with one more argument, unless the key is there already or the value is null.</summary>
    public DeviceArguments WithDefault(string key, string? value) =>
        value is null || this[key] is not null ? this : new DeviceArguments($"{this},{key}={value}");

    public override string ToString() => string.Join(',', values.Select(pair => $"{pair.Key}={pair.Value}"));

    [GeneratedRegex("^(remote:)?addr[0-9]+$")]
    private static partial Regex NumberedAddress();
}
