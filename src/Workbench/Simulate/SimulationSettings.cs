using VecComp.Coding.Functions;
using VecComp.Common.Files;
using VecComp.Common.Text;
using VecComp.Protocol.Jobs;
using VecComp.Radio.Sigmf;

namespace VecComp.Workbench.Simulate;

internal enum ChannelKnowledge
{
    Pilots,
    Perfect,
}

internal enum FrontEnd
{
    Memory,
    Loopback,
    Soapy,
}

/// <summary>Whose habits the virtual SoapySDR device takes on.</summary>
internal enum Personality
{
    Uhd,
    Lime,
    Remote,
}

/// <summary>What a simulation needs beyond its <see cref="Job"/>.</summary>
internal sealed record SimulationSettings(
    string Input, IReadOnlyList<string>? Columns, ChannelKnowledge Csi, FrontEnd FrontEnd, string Output,
    string? Report, string? Record)
{
    public Personality Personality { get; init; }

    /// <param name="jobPath">The job file, if any, which no output may overwrite.</param>
    public static SimulationSettings Read(SettingsFile settings, string? jobPath)
    {
        settings.RejectUnknown(JobKeys.All.Select(key => key.Name));
        var read = new SimulationSettings(
            settings.ResolvePath("input")
                ?? throw settings.Error(
                    "input", "no readings. Name a file of them with --input, or try 'veccomp demo'."),
            settings.List("columns"),
            settings.Choice<ChannelKnowledge>("csi") ?? ChannelKnowledge.Pilots,
            settings.Choice<FrontEnd>("front_end") ?? FrontEnd.Memory,
            settings.ResolvePath("output") ?? "-",
            settings.ResolvePath("report"),
            settings.ResolvePath("record"))
        {
            Personality = settings.Choice<Personality>("personality") ?? Personality.Uhd,
        };
        if (read is { Csi: ChannelKnowledge.Perfect, FrontEnd: not FrontEnd.Memory })
        {
            throw settings.Error(
                "csi", "true channels cannot reach a separate program. Use --front-end memory, or --csi pilots.");
        }

        if (settings.Where("personality") == "--personality" && read.FrontEnd != FrontEnd.Soapy)
            throw settings.Error("personality", "only the virtual SoapySDR device has one. Add --front-end soapy.");
        if (read is { Csi: ChannelKnowledge.Perfect, Record: not null })
            throw settings.Error("record", "a recording holds no true channels. Leave out --record or --csi perfect.");
        if (read is { Output: "-", Report: "-" })
        {
            throw settings.Error(
                "report", "the results already go to standard output. Give them a file with --output.");
        }

        List<string?> taken = [read.Input, jobPath, settings.ResolvePath("codebook")];
        taken.AddRange(FunctionSpecs.Files(settings.List("functions") ?? [], settings.FolderOf("functions")));
        (string? meta, string? data) = read.Record is null ? default : SigmfWriter.PathsOf(read.Record);
        foreach ((string? path, string flag) in ((string?, string)[])
            [(read.Output, "--output"), (read.Report, "--report"), (meta, "--record"), (data, "--record")])
        {
            OutputFile.RefuseIfInput(path, flag, taken);
            taken.Add(path == "-" ? null : path);
        }
        return read;
    }
}
