using System.Diagnostics;
using VecComp.Radio.Agc;
using VecComp.Radio.Profiles;

namespace VecComp.Radio.Soapy;

/// <summary>
/// Sets a device as its profile says. Drivers report success for settings that they lack, round or override, so what
/// the link depends on is read back.
/// </summary>
internal sealed class DeviceSetup(SoapyDevice device, RadioProfile profile)
{
    private const double TuningToleranceHz = 1000;
    private const double RateTolerance = 5e-7;
    private const double RecalibratingDetourHz = 800e6;

    private static readonly TimeSpan LockWithin = TimeSpan.FromSeconds(3);

    /// <summary>What the driver needs, then the profile's own, which take precedence.</summary>
    public string StreamArguments => profile.Device!.Kind switch
    {
        // The receiver counts on packets that hold 16-bit samples.
        DriverKind.LimeSuite or DriverKind.LimeSuiteNg => "linkFormat=CS16,",

        // Two channels have no timestamps without metadata. A burst is padded to the end of a buffer, so buffers are
        // short, and a write blocks until there is room, so they are many.
        DriverKind.BladeRf => "meta=meta,buflen=2048,buffers=1024,",
        _ => "",
    } + profile.StreamArguments;

    /// <summary>The profile's device, with the settings that a driver takes only as it opens.</summary>
    public static DeviceArguments Arguments(RadioProfile profile, RadioRole role)
    {
        DeviceArguments arguments = profile.Device!;
        if (profile.MasterClockHz is { } masterClockHz)
            arguments = arguments.WithDefault("master_clock_rate", $"{masterClockHz:0.###}");

        // UHD's 16 USB frames last 2 ms with two channels at 7.68 MS/s, which is less than a host's hiccups.
        bool isB2xx = (arguments["type"] ?? arguments["remote:type"]) == "b200"
            || profile.Model is RadioModel.B200 or RadioModel.B205mini or RadioModel.B210;
        if (isB2xx && arguments.Kind == DriverKind.Uhd)
            arguments = arguments.WithDefault("num_recv_frames", "256").WithDefault("num_send_frames", "64");

        // The setters reach only the first of several boards; these arguments reach all.
        if (arguments.Boards > 1)
        {
            arguments = arguments.WithDefault("clock_source", profile.ClockSource)
                .WithDefault("time_source", profile.TimeSource);
        }
        if (!arguments.IsSimulated)
            return arguments;
        return arguments.WithDefault("air", profile.Air?.ToString())
            .WithDefault("name", role.Name)
            .WithDefault("role", role.IsNode ? "node" : "cp")
            .WithDefault("channels", $"{profile.RxPorts.Concat(profile.TxPorts).Max() + 1}");
    }

    public void SetReferences()
    {
        if (profile is { ClockSource: "external", TimeSource: "external" }
            && device.Hardware is "B200mini" or "B205mini")
        {
            throw profile.Error(
                "time_source",
                $"the {device.Hardware} has one reference input. Give it the 10 MHz, and set time_source to internal.");
        }

        // An N3xx changes one source to suit the other, so both are set before either is read.
        if (profile.ClockSource is { } clock)
            device.ClockSource = clock;
        if (profile.TimeSource is { } time)
            device.TimeSource = time;
        RequireSource("clock_source", profile.ClockSource, device.ClockSource);
        RequireSource("time_source", profile.TimeSource, device.TimeSource);
        if (profile.ClockSource is not (null or "internal") && !Await(() => device.IsLocked("ref_locked")))
        {
            throw new RunException(
                $"the radio does not lock to its {profile.ClockSource} reference. Check the 10 MHz cable, "
                + "or set clock_source to internal.");
        }

        if (profile.MasterClockHz is not { } wanted || IsNear(device.MasterClockHz, wanted))
            return;
        device.MasterClockHz = wanted;
        if (!IsNear(device.MasterClockHz, wanted))
            throw Refused("master_clock_rate", wanted, device.MasterClockHz);
    }

    public void SetChannel(Port port, double frequencyHz, double rateHz)
    {
        bool rx = port.Direction == Direction.Rx;
        if (port.Channel >= device.Channels(port.Direction))
            throw profile.Error("channels", $"this radio has no {port}. Lower channels, or choose other ports.");

        device.SetSampleRate(port, rateHz);
        if (!IsNear(device.SampleRateHz(port), rateHz))
            throw Refused("sample_rate", rateHz, device.SampleRateHz(port));

        Interval[] ranges = device.FrequencyRangesHz(port);
        if (!ranges.Any(range => range.Holds(frequencyHz)))
        {
            string bands = string.Join(" or ", ranges.Select(range => $"{range.Least / 1e6} to {range.Most / 1e6}"));
            throw profile.Error("frequency", $"this radio tunes from {bands} MHz, not {frequencyHz / 1e6}.");
        }
        Tune(port, frequencyHz);
        if (profile.BandwidthHz is { } bandwidth)
            device.SetBandwidth(port, bandwidth);
        if ((rx ? profile.RxAntenna : profile.TxAntenna) is { } antenna)
            SetAntenna(port, rx ? "rx_antenna" : "tx_antenna", antenna);
        if (rx && profile.Device!.Kind == DriverKind.BladeRf)
            device.SetManualGain(port);
        if ((rx ? profile.RxGainDb : profile.TxGainDb) is { } gain)
            SetGain(port, rx ? "rx_gain" : "tx_gain", gain);
        else if (rx && profile.UsesAgc)
            device.SetGain(port, AutomaticGainControl.StartDb(device.GainRangeDb(port)));
    }

    /// <summary>Comes after the streams exist, because opening one can disturb a B2xx's calibration and time.</summary>
    public void Finish(IReadOnlyList<Port> ports, double frequencyHz)
    {
        if (device.Hardware.StartsWith("B2", StringComparison.Ordinal))
        {
            Port[] receivers = [.. ports.Where(port => port.Direction == Direction.Rx)];
            double detourHz = frequencyHz + (frequencyHz < 3e9 ? RecalibratingDetourHz : -RecalibratingDetourHz);
            Array.ForEach(receivers, port => device.Tune(port, detourHz));
            Array.ForEach(receivers, port => Tune(port, frequencyHz));
        }

        // On one frequency a LimeSDR receives with the transmitter's synthesiser. Its own is off, and reads unlocked.
        bool sharesSynthesiser = profile.Device!.IsLime && ports.Any(port => port.Direction == Direction.Tx);
        foreach (Port port in ports.Where(port => !sharesSynthesiser || port.Direction == Direction.Tx))
        {
            if (!Await(() => device.IsLocked(port)))
                throw new RunException($"{port} does not lock at {frequencyHz / 1e6} MHz. Check the reference.");
        }

        // A LimeSDR's timestamps cannot be set.
        if (profile.Device!.IsLime)
            return;
        if (!device.KeepsTime)
            throw new RunException("this radio keeps no time, so it cannot time bursts. Use a USRP or a LimeSDR.");
        try
        {
            device.ZeroTime(profile.UsesPps);
        }
        catch (RunException error) when (profile.UsesPps)
        {
            throw new RunException($"{error.Message} Check the PPS cable, or set time_source to internal.", error);
        }
    }

    /// <summary>What to change if the sample rate makes a USRP's filters droop; null if it does not.</summary>
    public string? DroopAdvice(double rateHz) =>
        profile.Device!.Kind == DriverKind.Uhd && new Decimation(device.MasterClockHz, rateHz) is { Droops: true } odd
            ? "The master clock is an odd multiple of the sample rate, so the edges of the band droop. Use "
                + $"{odd.NearestGoodRateHz / 1e6:0.######} MS/s, or change master_clock_rate."
            : null;

    private static bool IsNear(double actual, double wanted) => Math.Abs(actual - wanted) <= wanted * RateTolerance;

    /// <summary>A sensor that the device lacks counts as locked.</summary>
    private static bool Await(Func<bool?> locked)
    {
        long began = Stopwatch.GetTimestamp();
        while (locked() == false)
        {
            if (Stopwatch.GetElapsedTime(began) > LockWithin)
                return false;
            Thread.Sleep(50);
        }
        return true;
    }

    private void Tune(Port port, double frequencyHz)
    {
        device.Tune(port, frequencyHz);
        if (!(Math.Abs(device.FrequencyHz(port) - frequencyHz) <= TuningToleranceHz))
            throw Refused("frequency", frequencyHz, device.FrequencyHz(port));
    }

    private void SetAntenna(Port port, string key, string name)
    {
        string[] antennas = device.Antennas(port);
        device.SetAntenna(port, antennas.FirstOrDefault(known => known.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw profile.Error(key, $"{port} has {string.Join(", ", antennas)}, not {Spelling.Quote(name)}."));
    }

    private void SetGain(Port port, string key, double gainDb)
    {
        if (device.GainRangeDb(port) is var range && !range.Holds(gainDb))
            throw profile.Error(key, $"this radio's {key} is from {range.Least} to {range.Most} dB, not {gainDb}.");
        device.SetGain(port, gainDb);
    }

    // A driver without sources runs on its own and reads back nothing.
    private void RequireSource(string key, string? wanted, string actual)
    {
        actual = actual == "" ? "internal" : actual;
        if (wanted is not null && wanted != actual)
        {
            throw profile.Error(
                key, $"the radio's {key} is {actual}, although {wanted} was set. Choose sources that it supports.");
        }
    }

    private InputException Refused(string key, double wanted, double actual) => profile.Error(
        key, $"the radio makes {actual / 1e6} MHz of a {key} of {wanted / 1e6}. Choose one that it can reach exactly.");
}
