using VecComp.Coding.Functions;
using VecComp.ComputationPoint.Commands;
using VecComp.Files.Settings;
using VecComp.Simulator;

namespace VecComp.Workbench.Simulate;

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

        string?[] inputs =
        [
            read.Input, jobPath, settings.ResolvePath("codebook"),
            .. FunctionSpecs.Files(settings.List("functions") ?? [], settings.FolderOf("functions")),
        ];
        new RunOutputs(read.Output, read.Report, read.Record).RefuseClashes(settings, inputs);
        return read;
    }
}
