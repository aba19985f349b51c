using System.Runtime.InteropServices;
using Serilog;
using Serilog.Events;
using VecComp.Radio.Profiles;

namespace VecComp.Radio.Soapy;

/// <summary>Loads SoapySDR when a radio first asks for it, and turns what it returns into managed values.</summary>
internal static unsafe class SoapyLibrary
{
    /// <summary>The environment variable that names the library's file, where the system would not find it.</summary>
    public const string PathVariable = "VECCOMP_SOAPYSDR";

    private static readonly string[] FileNames =
        ["libSoapySDR.so.0.8", "libSoapySDR.so.0.8-3", "libSoapySDR.0.8.dylib", "SoapySDR.dll", "libSoapySDR.so"];

    private static readonly Lazy<string[]> Modules = new(Start);
    private static readonly Lazy<string> VirtualModule = new(StartVirtualDevice);

    /// <summary>The files of the driver modules that SoapySDR found.</summary>
    public static IReadOnlyList<string> Load(DeviceArguments arguments) =>
        arguments["driver"] == DeviceArguments.VirtualDriver ? [VirtualModule.Value] : Modules.Value;

    /// <summary>The radios that match. Without a driver, every module searches, some over the network.</summary>
    public static List<OrderedDictionary<string, string>> Find(DeviceArguments filter)
    {
        Load(filter);
        SoapyApi.Kwargs* list = SoapyApi.Enumerate(filter.ToString(), out nuint length);
        ThrowIfFailed("search for radios");
        List<OrderedDictionary<string, string>> found = [];
        foreach (SoapyApi.Kwargs kwargs in new Span<SoapyApi.Kwargs>(list, (int)length))
        {
            found.Add([]);
            for (nuint i = 0; i < kwargs.Size; i++)
                found[^1][Text(((nint*)kwargs.Keys)[i])] = Text(((nint*)kwargs.Values)[i]);
        }
        SoapyApi.ClearKwargsList(list, length);
        return found;
    }

    /// <summary>
    /// A driver's exception leaves the call's own result looking plausible (true, or a timeout). Only this thread's
    /// status tells, and only until the next call.
    /// </summary>
    public static void ThrowIfFailed(string action)
    {
        if (SoapyApi.LastStatus() == 0)
            return;
        string reason = Spelling.OneLine(Text(SoapyApi.LastError()), 1024).Trim(' ', '.');
        throw new RunException($"could not {action}: {reason}.");
    }

    /// <summary>Copies a string that the caller owns, and frees it.</summary>
    public static string Take(nint text)
    {
        string copy = Text(text);
        SoapyApi.Free(text);
        return copy;
    }

    public static string[] Take(nint* strings, nuint length)
    {
        string[] copies = [.. new Span<nint>(strings, (int)length).ToArray().Select(Text)];
        SoapyApi.ClearStrings(&strings, length);
        return copies;
    }

    private static string Text(nint text) => Marshal.PtrToStringUTF8(text) ?? "";

    private static string[] Start()
    {
        string chosen = Environment.GetEnvironmentVariable(PathVariable) ?? "";
        nint library = 0;
        if (!(chosen == "" ? FileNames : [chosen]).Any(name => NativeLibrary.TryLoad(name, out library)))
        {
            throw new RunException(
                $"SoapySDR 0.8 is not installed{(chosen == "" ? "" : $" at {chosen}")}. On Debian or Ubuntu: "
                + "apt install libsoapysdr0.8 and your radio's module (soapysdr-module-uhd, -lms7 or -remote). "
                + $"Set {PathVariable} to the library's file if it lies elsewhere.");
        }
        NativeLibrary.SetDllImportResolver(
            typeof(SoapyLibrary).Assembly, (name, _, _) => name == SoapyApi.Library ? library : 0);

        // 0.7 exports the same names with other signatures.
        string abi = Text(SoapyApi.GetAbiVersion());
        if (abi.Split('-')[0] != "0.8")
            throw new RunException($"SoapySDR {abi} is installed, but 0.8 is needed. Install libsoapysdr0.8.");

        SoapyApi.RegisterLogHandler(&Relay);
        SoapyApi.LoadModules();
        return Take(SoapyApi.ListModules(out nuint length), length);
    }

    private static string StartVirtualDevice()
    {
        if (Modules.Value.FirstOrDefault(path => Path.GetFileName(path) == VirtualDevice.FileName) is { } installed)
            return installed;
        string path = VirtualDevice.Locate();
        return Take(SoapyApi.LoadModule(path)) is { Length: > 0 } error
            ? throw new RunException($"could not load the virtual device: {error}. Run scripts/build-native again.")
            : path;
    }

    // Levels 1 to 4 are SoapySDR's fatal, critical, error and warning.
    [UnmanagedCallersOnly]
    private static void Relay(int level, nint message) =>
        Log.Write(level <= 4 ? LogEventLevel.Warning : LogEventLevel.Debug, "SoapySDR: {Message:l}", Text(message));
}
