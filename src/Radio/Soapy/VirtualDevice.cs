namespace VecComp.Radio.Soapy;

/// <summary>Finds the SoapySDR module that native/ builds.</summary>
internal static class VirtualDevice
{
    public const string FileName = "libveccompSupport.so";
    public const string PathVariable = "SOAPY_SDR_PLUGIN_PATH";

    /// <summary>The module's file: in SoapySDR's plug-in path, or in the checkout that this runs from.</summary>
    public static string Locate()
    {
        List<string> folders = [.. (Environment.GetEnvironmentVariable(PathVariable) ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)];
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (folder.Name == "artifacts")
                folders.Add(Path.Combine(folder.FullName, "native"));
        }
        return folders.Select(folder => Path.Combine(folder, FileName)).FirstOrDefault(File.Exists)
            ?? throw new RunException(
                "the virtual SoapySDR device is not built. In the source folder, run scripts/build-native (it needs "
                + $"cmake, g++ and libsoapysdr-dev). Elsewhere, also set {PathVariable} to its artifacts/native.");
    }
}
