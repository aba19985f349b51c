namespace VecComp.Radio.Sigmf;

/// <summary>The names and limits on which the writer and the reader agree.</summary>
internal static class SigmfFormat
{
    /// <summary>The version of the veccomp keys. A reader refuses a greater one.</summary>
    public const int Version = 1;

    public const int MaximumChannels = 4096;

    /// <summary>In one segment, over all channels: half a gigabyte once read.</summary>
    public const int MaximumSegmentSamples = 1 << 27;

    /// <summary>Of the global object, which holds the job, and of each captures entry.</summary>
    public const int MaximumObjectBytes = 1 << 25;

    public const string Meta = ".sigmf-meta";
    public const string Data = ".sigmf-data";
    public const string Archive = ".sigmf";
    public const string Collection = ".sigmf-collection";

    public const string VersionKey = "veccomp:format";
    public const string JobKey = "veccomp:job";
    public const string RoundKey = "veccomp:round";
    public const string CountKey = "veccomp:sample_count";

    /// <summary>Stands in for core:global_index, which may not be negative, as a radio's clock may be.</summary>
    public const string NegativeIndexKey = "veccomp:global_index";

    /// <summary>A recording's path without the ending of either of its two files.</summary>
    public static string BaseOf(string path) =>
        HasEnding(path, Meta) || HasEnding(path, Data) ? path[..^Meta.Length] : path;

    public static bool HasEnding(string path, string ending) =>
        path.EndsWith(ending, StringComparison.OrdinalIgnoreCase);
}
