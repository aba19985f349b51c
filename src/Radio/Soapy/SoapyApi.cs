using System.Runtime.InteropServices;

namespace VecComp.Radio.Soapy;

internal enum Direction
{
    Tx = 0,
    Rx = 1,
}

[Flags]
internal enum StreamMarks
{
    None = 0,
    EndBurst = 2,
    HasTime = 4,
    OnePacket = 16,
}

/// <summary>What stream calls return in place of a count.</summary>
internal static class StreamCode
{
    public const int Timeout = -1;
    public const int StreamError = -2;
    public const int Corruption = -3;
    public const int Overflow = -4;
    public const int NotSupported = -5;
    public const int TimeError = -6;
    public const int Underflow = -7;
}

/// <summary>The part of SoapySDR 0.8's C API that is used. <see cref="SoapyLibrary.Load"/> comes first.</summary>
internal static unsafe partial class SoapyApi
{
    public const string Library = "SoapySDR";

    private const string Device = "SoapySDRDevice_";
    private const StringMarshalling Utf8 = StringMarshalling.Utf8;

    [LibraryImport(Library, EntryPoint = "SoapySDR_getABIVersion")]
    public static partial nint GetAbiVersion();

    [LibraryImport(Library, EntryPoint = "SoapySDR_registerLogHandler")]
    public static partial void RegisterLogHandler(delegate* unmanaged<int, nint, void> handler);

    [LibraryImport(Library, EntryPoint = "SoapySDR_loadModules")]
    public static partial void LoadModules();

    [LibraryImport(Library, EntryPoint = "SoapySDR_listModules")]
    public static partial nint* ListModules(out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDR_loadModule", StringMarshalling = Utf8)]
    public static partial nint LoadModule(string path);

    [LibraryImport(Library, EntryPoint = "SoapySDR_ticksToTimeNs")]
    public static partial long TicksToTimeNs(long ticks, double rate);

    [LibraryImport(Library, EntryPoint = "SoapySDR_timeNsToTicks")]
    public static partial long TimeNsToTicks(long timeNs, double rate);

    [LibraryImport(Library, EntryPoint = "SoapySDR_free")]
    public static partial void Free(nint memory);

    [LibraryImport(Library, EntryPoint = "SoapySDRStrings_clear")]
    public static partial void ClearStrings(nint** strings, nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRKwargs_fromString", StringMarshalling = Utf8)]
    public static partial Kwargs KwargsFromString(string markup);

    [LibraryImport(Library, EntryPoint = "SoapySDRKwargs_clear")]
    public static partial void ClearKwargs(Kwargs* kwargs);

    [LibraryImport(Library, EntryPoint = "SoapySDRKwargsList_clear")]
    public static partial void ClearKwargsList(Kwargs* list, nuint length);

    [LibraryImport(Library, EntryPoint = Device + "lastStatus")]
    public static partial int LastStatus();

    [LibraryImport(Library, EntryPoint = Device + "lastError")]
    public static partial nint LastError();

    [LibraryImport(Library, EntryPoint = Device + "enumerateStrArgs", StringMarshalling = Utf8)]
    public static partial Kwargs* Enumerate(string arguments, out nuint length);

    [LibraryImport(Library, EntryPoint = Device + "makeStrArgs", StringMarshalling = Utf8)]
    public static partial nint Make(string arguments);

    [LibraryImport(Library, EntryPoint = Device + "unmake")]
    public static partial int Unmake(nint device);

    [LibraryImport(Library, EntryPoint = Device + "getHardwareKey")]
    public static partial nint GetHardwareKey(nint device);

    [LibraryImport(Library, EntryPoint = Device + "getNumChannels")]
    public static partial nuint GetNumChannels(nint device, Direction direction);

    [LibraryImport(Library, EntryPoint = Device + "listAntennas")]
    public static partial nint* ListAntennas(nint device, Direction direction, nuint channel, out nuint length);

    [LibraryImport(Library, EntryPoint = Device + "setAntenna", StringMarshalling = Utf8)]
    public static partial int SetAntenna(nint device, Direction direction, nuint channel, string name);

    [LibraryImport(Library, EntryPoint = Device + "getGainRange")]
    public static partial Range GetGainRange(nint device, Direction direction, nuint channel);

    [LibraryImport(Library, EntryPoint = Device + "setGain")]
    public static partial int SetGain(nint device, Direction direction, nuint channel, double gain);

    [LibraryImport(Library, EntryPoint = Device + "setGainMode")]
    public static partial int SetGainMode(nint device, Direction direction, nuint channel, byte automatic);

    [LibraryImport(Library, EntryPoint = Device + "getNativeStreamFormat")]
    public static partial nint GetNativeStreamFormat(
        nint device, Direction direction, nuint channel, out double fullScale);

    [LibraryImport(Library, EntryPoint = Device + "getFrequencyRange")]
    public static partial Range* GetFrequencyRange(nint device, Direction direction, nuint channel, out nuint length);

    [LibraryImport(Library, EntryPoint = Device + "setFrequency")]
    public static partial int SetFrequency(nint device, Direction direction, nuint channel, double hertz, Kwargs* args);

    [LibraryImport(Library, EntryPoint = Device + "getFrequency")]
    public static partial double GetFrequency(nint device, Direction direction, nuint channel);

    [LibraryImport(Library, EntryPoint = Device + "getFrequencyComponent", StringMarshalling = Utf8)]
    public static partial double GetFrequencyComponent(nint device, Direction direction, nuint channel, string name);

    [LibraryImport(Library, EntryPoint = Device + "setSampleRate")]
    public static partial int SetSampleRate(nint device, Direction direction, nuint channel, double rate);

    [LibraryImport(Library, EntryPoint = Device + "getSampleRate")]
    public static partial double GetSampleRate(nint device, Direction direction, nuint channel);

    [LibraryImport(Library, EntryPoint = Device + "setBandwidth")]
    public static partial int SetBandwidth(nint device, Direction direction, nuint channel, double hertz);

    [LibraryImport(Library, EntryPoint = Device + "setMasterClockRate")]
    public static partial int SetMasterClockRate(nint device, double rate);

    [LibraryImport(Library, EntryPoint = Device + "getMasterClockRate")]
    public static partial double GetMasterClockRate(nint device);

    [LibraryImport(Library, EntryPoint = Device + "setClockSource", StringMarshalling = Utf8)]
    public static partial int SetClockSource(nint device, string source);

    [LibraryImport(Library, EntryPoint = Device + "getClockSource")]
    public static partial nint GetClockSource(nint device);

    [LibraryImport(Library, EntryPoint = Device + "setTimeSource", StringMarshalling = Utf8)]
    public static partial int SetTimeSource(nint device, string source);

    [LibraryImport(Library, EntryPoint = Device + "getTimeSource")]
    public static partial nint GetTimeSource(nint device);

    [LibraryImport(Library, EntryPoint = Device + "hasHardwareTime", StringMarshalling = Utf8)]
    public static partial byte HasHardwareTime(nint device, string what);

    [LibraryImport(Library, EntryPoint = Device + "getHardwareTime", StringMarshalling = Utf8)]
    public static partial long GetHardwareTime(nint device, string what);

    [LibraryImport(Library, EntryPoint = Device + "setHardwareTime", StringMarshalling = Utf8)]
    public static partial int SetHardwareTime(nint device, long timeNs, string what);

    [LibraryImport(Library, EntryPoint = Device + "listSensors")]
    public static partial nint* ListSensors(nint device, out nuint length);

    [LibraryImport(Library, EntryPoint = Device + "readSensor", StringMarshalling = Utf8)]
    public static partial nint ReadSensor(nint device, string key);

    [LibraryImport(Library, EntryPoint = Device + "listChannelSensors")]
    public static partial nint* ListChannelSensors(nint device, Direction direction, nuint channel, out nuint length);

    [LibraryImport(Library, EntryPoint = Device + "readChannelSensor", StringMarshalling = Utf8)]
    public static partial nint ReadChannelSensor(nint device, Direction direction, nuint channel, string key);

    [LibraryImport(Library, EntryPoint = Device + "readSetting", StringMarshalling = Utf8)]
    public static partial nint ReadSetting(nint device, string key);

    [LibraryImport(Library, EntryPoint = Device + "setupStream", StringMarshalling = Utf8)]
    public static partial nint SetupStream(
        nint device, Direction direction, string format, nuint* channels, nuint count, Kwargs* args);

    [LibraryImport(Library, EntryPoint = Device + "closeStream")]
    public static partial int CloseStream(nint device, nint stream);

    [LibraryImport(Library, EntryPoint = Device + "getStreamMTU")]
    public static partial nuint GetStreamMtu(nint device, nint stream);

    [LibraryImport(Library, EntryPoint = Device + "activateStream")]
    public static partial int ActivateStream(nint device, nint stream, StreamMarks flags, long timeNs, nuint count);

    [LibraryImport(Library, EntryPoint = Device + "deactivateStream")]
    public static partial int DeactivateStream(nint device, nint stream, StreamMarks flags, long timeNs);

    [LibraryImport(Library, EntryPoint = Device + "readStream")]
    public static partial int ReadStream(
        nint device, nint stream, nint* buffers, nuint count, ref StreamMarks flags, ref long timeNs, CLong timeoutUs);

    [LibraryImport(Library, EntryPoint = Device + "writeStream")]
    public static partial int WriteStream(
        nint device, nint stream, nint* buffers, nuint count, ref StreamMarks flags, long timeNs, CLong timeoutUs);

    [LibraryImport(Library, EntryPoint = Device + "readStreamStatus")]
    public static partial int ReadStreamStatus(
        nint device, nint stream, ref nuint channelMask, ref StreamMarks flags, ref long timeNs, CLong timeoutUs);

    public readonly record struct Kwargs(nuint Size, nint Keys, nint Values);

    public readonly record struct Range(double Minimum, double Maximum, double Step);
}
