namespace VecComp.Tests.Support;

/// <summary>Where tests find the checkout, and the outside data that may lie beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    /// <summary>A file that is not ours to ship. The test is skipped where it is absent.</summary>
    public static string OutsideFile(string relative)
    {
        string folder = Environment.GetEnvironmentVariable("VECCOMP_OUTSIDE_DATA") ?? PathOf("../shared");
        string path = Path.GetFullPath(Path.Combine(folder, relative));
        Assert.SkipUnless(File.Exists(path), $"The outside file {relative} is absent.");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "VecComp.Radio.sln")))
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests run from inside the checkout.");
        return folder.FullName;
    }
}
