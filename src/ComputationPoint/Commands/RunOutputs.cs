using VecComp.Channels;
using VecComp.Coding.Functions;
using VecComp.Files;
using VecComp.Files.Settings;
using VecComp.Radio.Sigmf;

namespace VecComp.ComputationPoint.Commands;

/// <summary>Where a job writes, on a radio or in a simulation.</summary>
internal sealed record RunOutputs(string Output, string? Report, string? Record)
{
    public MinimumOk MinimumOk { get; init; }

    public IEnumerable<(string Path, string Flag)> Files
    {
        get
        {
            (string? meta, string? data) = Record is null ? default : SigmfWriter.PathsOf(Record);
            (string? Path, string Flag)[] all =
                [(Output, "--output"), (Report, "--report"), (meta, "--record"), (data, "--record")];
            return all.Where(file => file.Path is not (null or "-"))!;
        }
    }

    /// <summary>The files that a job names for reading.</summary>
    public static string?[] InputsOf(SettingsFile job) =>
    [
        job.ResolvePath("input"), job.ResolvePath("codebook"), ConditionKeys.TracePath(job),
        .. FunctionSpecs.Files(job.List("functions") ?? [], job.FolderOf("functions")),
    ];

    /// <summary>Refuses outputs that would overwrite each other, or one of the inputs.</summary>
    public static RunOutputs Read(SettingsFile job, IEnumerable<string?> inputs)
    {
        var read =
            new RunOutputs(job.ResolvePath("output") ?? "-", job.ResolvePath("report"), job.ResolvePath("record"));
        if (read is { Output: "-", Report: "-" })
            throw job.Error("report", "the results already go to standard output. Give them a file with --output.");
        List<string?> taken = [.. inputs];
        foreach ((string path, string flag) in read.Files)
        {
            OutputFile.RefuseIfInput(path, flag, taken);
            taken.Add(path);
        }
        return read with { MinimumOk = MinimumOk.Read(job) };
    }
}
