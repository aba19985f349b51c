using VecComp.Radio.Profiles;
using static VecComp.Radio.Soapy.SoapyLibrary;

namespace VecComp.Radio.Soapy;

/// <summary>One of a device's channels, in one direction.</summary>
internal readonly record struct Port(Direction Direction, int Channel)
{
    public nuint Number => (nuint)Channel;

    public override string ToString() => $"{(Direction == Direction.Rx ? "RX" : "TX")} channel {Channel}";
}

/// <summary>An open SoapySDR device. Whatever its driver throws comes out as a <see cref="RunException"/>.</summary>
internal sealed unsafe class SoapyDevice : IDisposable
{
    public SoapyDevice(DeviceArguments arguments)
    {
        Load(arguments);
        Handle = SoapyApi.Make(arguments.ToString());
        try
        {
            ThrowIfFailed($"open the radio '{arguments}'");
        }
        catch (RunException error) when (!arguments.IsSimulated)
        {
            throw new RunException($"{error.Message} The 'devices' command shows the radios and drivers found.", error);
        }
    }

    public nint Handle { get; private set; }

    public string Hardware => Take(Checked(SoapyApi.GetHardwareKey(Handle), "identify the radio"));

    public double MasterClockHz
    {
        get => Checked(SoapyApi.GetMasterClockRate(Handle), "read the master clock");
        set => Checked(SoapyApi.SetMasterClockRate(Handle, value), "set master_clock_rate");
    }

    public string ClockSource
    {
        get => Take(Checked(SoapyApi.GetClockSource(Handle), "read the clock source"));
        set => Checked(SoapyApi.SetClockSource(Handle, value), "set clock_source");
    }

    public string TimeSource
    {
        get => Take(Checked(SoapyApi.GetTimeSource(Handle), "read the time source"));
        set => Checked(SoapyApi.SetTimeSource(Handle, value), "set time_source");
    }

    public bool KeepsTime => Checked(SoapyApi.HasHardwareTime(Handle, ""), "ask for the radio's clock") != 0;

    public long TimeNs => Checked(SoapyApi.GetHardwareTime(Handle, ""), "read the radio's time");

    /// <param name="atPps">At a pulse, which takes up to two seconds and reaches every board at once.</param>
    public void ZeroTime(bool atPps) =>
        Checked(SoapyApi.SetHardwareTime(Handle, 0, atPps ? "UNKNOWN_PPS" : ""), "set the radio's time");

    public int Channels(Direction direction) =>
        (int)Checked(SoapyApi.GetNumChannels(Handle, direction), "count channels");

    public string[] Antennas(Port port) =>
        CheckedList(
            SoapyApi.ListAntennas(Handle, port.Direction, port.Number, out nuint length), length, "list antennas");

    public void SetAntenna(Port port, string name) =>
        Checked(SoapyApi.SetAntenna(Handle, port.Direction, port.Number, name), $"select the antenna of {port}");

    public Interval GainRangeDb(Port port)
    {
        SoapyApi.Range range =
            Checked(SoapyApi.GetGainRange(Handle, port.Direction, port.Number), "read the gain range");
        return new Interval(range.Minimum, range.Maximum);
    }

    public void SetGain(Port port, double gainDb) =>
        Checked(SoapyApi.SetGain(Handle, port.Direction, port.Number, gainDb), $"set the gain of {port}");

    /// <summary>Switches the radio's own AGC off, which would change the gain inside a frame.</summary>
    public void SetManualGain(Port port) =>
        Checked(SoapyApi.SetGainMode(Handle, port.Direction, port.Number, 0), $"switch off the AGC of {port}");

    /// <summary>The share of a 16-bit sample's range that the converter spans: 1/16 on a bladeRF.</summary>
    public double FullScaleShare(Port port)
    {
        nint format = SoapyApi.GetNativeStreamFormat(Handle, port.Direction, port.Number, out double fullScale);
        bool partial = Take(Checked(format, "read the sample format")) == "CS16" && fullScale is >= 1 and < 32767;
        return partial ? fullScale / Iq16.FullScale : 1;
    }

    public Interval[] FrequencyRangesHz(Port port)
    {
        SoapyApi.Range* ranges = SoapyApi.GetFrequencyRange(Handle, port.Direction, port.Number, out nuint length);
        ThrowIfFailed("read the frequency range");
        SoapyApi.Range[] copies = new Span<SoapyApi.Range>(ranges, (int)length).ToArray();
        SoapyApi.Free((nint)ranges);
        return [.. copies.Select(range => new Interval(range.Minimum, range.Maximum))];
    }

    public double FrequencyHz(Port port) =>
        Checked(SoapyApi.GetFrequency(Handle, port.Direction, port.Number), "read the frequency");

    /// <summary>The share of the frequency that the digital mixer makes, which SoapySDR calls BB.</summary>
    public double MixerHz(Port port) => Checked(
        SoapyApi.GetFrequencyComponent(Handle, port.Direction, port.Number, "BB"), "read the mixer's frequency");

    public void Tune(Port port, double frequencyHz) =>
        Checked(SoapyApi.SetFrequency(Handle, port.Direction, port.Number, frequencyHz, null), $"tune {port}");

    public double SampleRateHz(Port port) =>
        Checked(SoapyApi.GetSampleRate(Handle, port.Direction, port.Number), "read the sample rate");

    public void SetSampleRate(Port port, double rateHz) =>
        Checked(SoapyApi.SetSampleRate(Handle, port.Direction, port.Number, rateHz), $"set the sample rate of {port}");

    public void SetBandwidth(Port port, double bandwidthHz) =>
        Checked(SoapyApi.SetBandwidth(Handle, port.Direction, port.Number, bandwidthHz), "set the bandwidth");

    /// <summary>Null if the device has no such sensor. Of several boards, only the first is asked.</summary>
    public bool? IsLocked(string sensor) =>
        CheckedList(SoapyApi.ListSensors(Handle, out nuint length), length, "list sensors").Contains(sensor)
            ? Take(Checked(SoapyApi.ReadSensor(Handle, sensor), $"read {sensor}")) == "true"
            : null;

    /// <summary>Whether the channel's local oscillator is locked; null if the device cannot tell.</summary>
    public bool? IsLocked(Port port)
    {
        const string Sensor = "lo_locked";
        nint* sensors = SoapyApi.ListChannelSensors(Handle, port.Direction, port.Number, out nuint length);
        if (!CheckedList(sensors, length, "list sensors").Contains(Sensor))
            return null;
        nint reading = SoapyApi.ReadChannelSensor(Handle, port.Direction, port.Number, Sensor);
        return Take(Checked(reading, $"read {Sensor}")) == "true";
    }

    public string Setting(string key) => Take(Checked(SoapyApi.ReadSetting(Handle, key), $"read {key}"));

    public void Dispose()
    {
        if (Handle != 0)
            _ = SoapyApi.Unmake(Handle);
        Handle = 0;
    }

    private static T Checked<T>(T result, string action)
    {
        ThrowIfFailed(action);
        return result;
    }

    private static string[] CheckedList(nint* strings, nuint length, string action)
    {
        ThrowIfFailed(action);
        return Take(strings, length);
    }
}
