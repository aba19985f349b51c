using System.CommandLine;
using VecComp.Files;
using VecComp.Files.Results;
using VecComp.Hosting;
using VecComp.Protocol.Access;
using VecComp.Protocol.Control;
using VecComp.Radio;
using VecComp.Radio.Profiles;
using VecComp.Transceiver.Feeds;
using VecComp.Transceiver.Node;
using VecComp.Transceiver.Results;

namespace VecComp.Node;

/// <summary><c>veccomp-node run</c>.</summary>
internal sealed class RunCommand
{
    private readonly Option<string> cp = new("--cp")
    {
        Description = $"The computation point, after https:// if it uses TLS [127.0.0.1:{ControlProtocol.DefaultPort}]",
        HelpName = "HOST:PORT",
    };

    private readonly Option<string> control = new("--control")
    {
        Description = "As the job's: over a network, or over the air with no address [grpc]",
        HelpName = "grpc|air",
    };

    private readonly Option<string> results = new("--results")
    {
        Description = "Keep a copy of the results; - for standard output; JSON lines if it ends in .jsonl",
        HelpName = "FILE",
    };

    private readonly Option<bool> force = new("--force") { Description = "Overwrite earlier results" };

    private readonly Option<string> input = new("--input")
    {
        Description = "This node's readings, one a row; - for standard input",
        HelpName = "FILE",
        Required = true,
    };

    private readonly Option<string> column = new("--column", "--columns")
    {
        Description = "The name or number of its column, if the input has several; one for each --name [as --name]",
        HelpName = "COLUMN",
    };

    private readonly Option<string> name = new("--name")
    {
        Description = "Its name in the job, or its number from 1. Several, as in east,west, share out the radio's "
            + "channels [its column's name, or else any free place]",
        HelpName = "NAME",
    };

    private readonly Option<bool> fromNow = new("--from-now")
    {
        Description = "For live readings: drop those from before joining, and go on from the row that the run is at",
    };

    private readonly Option<string> authority = new("--tls-ca")
    {
        Description = "Use TLS, and trust this PEM certificate in place of the system's",
        HelpName = "FILE",
    };

    private readonly Option<string> tokenFile = TokenFlag.Create();
    private readonly Command command;
    private readonly ProfileFlags profileFlags;
    private readonly LogFlag log;

    private RunCommand()
    {
        command = new Command("run", "Joins a computation point and sends it readings until its job is done.")
        {
            cp, control, input, column, name, fromNow, results, force, tokenFile, authority,
        };
        profileFlags = new ProfileFlags(command);
        log = new LogFlag(command);
    }

    public static Command Create()
    {
        var run = new RunCommand();
        return run.command.Does(run.Run);
    }

    private void Run(ParseResult parsed, CancellationToken cancel)
    {
        RadioProfile profile = profileFlags.Read(parsed);
        Radios.RequireLeaveToTransmit(profile);
        NodeLink link = ReadLink(parsed);
        var source = new NodeInput(
            parsed.GetRequiredValue(input), parsed.GetValue(column), parsed.GetValue(name)?.Trim(),
            parsed.GetValue(fromNow));
        bool live = source.Path == InputFile.StandardInput || FileStatus.IsSpecial(source.Path);
        if (source.FromNow && !live)
            throw new InputException($"--from-now is for a pipe, and {source.Path} is not one. Leave it out.");
        if (NodeList.Count(source) == 1)
            NodeList.CheckName(source.NodeName);
        string?[] inputs =
            [source.Path, parsed.GetValue<string>("--profile"), parsed.GetValue(tokenFile), parsed.GetValue(authority)];
        string? copy = parsed.GetValue(results);
        OutputFile.RefuseIfInput(copy, results.Name, inputs);
        log.Start(parsed, [.. inputs, copy]);
        using OutputFile? file =
            copy is null ? null : OutputFile.CreateLive(copy, results.Name, parsed.GetValue(force));
        using ResultInbox? inbox =
            file is null ? null : new(new ResultsFile(file, ResultWriter.FormatOf(copy!)), source.FromNow);
        new NodeHost(link, profile, source, live, inbox).Run(cancel);
        file?.Commit();
    }

    private NodeLink ReadLink(ParseResult parsed)
    {
        var token = AccessToken.Find(parsed.GetValue(tokenFile));
        string? path = parsed.GetValue(authority), host = parsed.GetValue(cp), way = parsed.GetValue(control);
        return Spelling.Fold(way ?? "grpc") switch
        {
            "grpc" => new NodeLink(
                ControlAddress.Read(
                    host ?? "127.0.0.1", token, path is null ? null : Certificates.Read(path, authority.Name)),
                token),
            "air" when (host ?? path) is null => new NodeLink(null, AccessToken.ForAir(token)),
            "air" => throw new InputException(
                $"{(host is null ? authority : cp).Name}: with --control air a node has no network. Leave it out."),
            _ => throw new InputException($"{control.Name} must be grpc or air, not {Spelling.Quote(way)}."),
        };
    }
}
