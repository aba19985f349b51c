using VecComp.ComputationPoint.Commands;
using VecComp.Files.Settings;
using VecComp.Simulator;

namespace VecComp.Workbench.Simulate;

internal enum FrontEnd
{
    Memory,
    Loopback,
    Soapy,
    Wallclock,
}

/// <summary>The driver that the virtual SoapySDR device emulates.</summary>
internal enum Personality
{
    Uhd,
    Lime,
    Remote,
}

/// <summary>What a simulation needs beyond its <see cref="Job"/>.</summary>
internal sealed record SimulationSettings(
    string Input, ChannelKnowledge Csi, FrontEnd FrontEnd, Personality Personality, RunOutputs Outputs)
{
    /// <param name="jobPath">The job file, if any, which no output may overwrite.</param>
    public static SimulationSettings Read(SettingsFile settings, string? jobPath)
    {
        settings.RejectUnknown(JobKeys.All.Select(key => key.Name));
        var read = new SimulationSettings(
            settings.ResolvePath("input")
                ?? throw settings.Error(
                    "input", "no readings. Name a file of them with --input, or try 'veccomp demo'."),
            settings.Choice<ChannelKnowledge>("csi") ?? ChannelKnowledge.Pilots,
            settings.Choice<FrontEnd>("front_end") ?? FrontEnd.Memory,
            settings.Choice<Personality>("personality") ?? Personality.Uhd,
            RunOutputs.Read(settings, [jobPath, .. RunOutputs.InputsOf(settings)]));
        if (read is { Csi: ChannelKnowledge.Perfect, FrontEnd: not FrontEnd.Memory })
        {
            throw settings.Error(
                "csi", "true channels cannot reach a separate program. Use --front-end memory, or --csi pilots.");
        }

        if (settings.Has("row_interval") && read.FrontEnd != FrontEnd.Memory)
        {
            throw settings.Error(
                "row_interval",
                "only the memory front end can pace the readings. Use it, or pipe live readings into veccomp-node.");
        }
        if (settings.Where("personality") == "--personality" && read.FrontEnd != FrontEnd.Soapy)
            throw settings.Error("personality", "only the virtual SoapySDR device has one. Add --front-end soapy.");
        if (read is { Csi: ChannelKnowledge.Perfect, Outputs.Record: not null })
            throw settings.Error("record", "a recording holds no true channels. Leave out --record or --csi perfect.");
        return read;
    }
}
