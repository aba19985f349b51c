using System.CommandLine;
using System.CommandLine.Invocation;

namespace VecComp.Hosting;

/// <summary>A command's <c>--help</c>, with its flags grouped by topic. Those of no topic come first.</summary>
internal sealed class TopicHelp : SynchronousCommandLineAction
{
    private const int NameWidth = 32;

    private static readonly (string Title, string Flags)[] Topics =
    [
        ("Readings", "input column columns nodes missing rows readings row-interval from-now"),
        ("What to compute", "functions range unit levels target coding codebook slots objective"),
        ("The link", "mode control rx tx streams spread beamformer frame-symbols turnaround patience seed run-id"),
        ("Conditions", "scenario assume snr clocks world-seed control-delay result-delay"),
        ("The channel", "channel people doppler delay-spread path-loss path-loss-spread path-loss-known rank-one-los " +
            "node-correlation rx-correlation tx-correlation"),
        ("Radio impairments", "phase-walk frequency-walk phase-jitter chain-ripple chain-delay chain-drift saturation"),
        ("The radio", "profile device air channels frequency sample-rate tx-gain rx-gain clock-source time-source"),
        ("The simulation", "front-end personality csi"),
        ("The network", "cp name listen wait token-file tls-cert tls-key tls-ca dashboard truth"),
        ("Output", "output format report record min-ok resume force log"),
    ];

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        Command command = parseResult.CommandResult.Command;
        TextWriter output = parseResult.InvocationConfiguration.Output;
        int width = Console.IsOutputRedirected ? 120 : Math.Clamp(Console.WindowWidth, 2 * NameWidth, 120);
        void Section(string title, IEnumerable<(string Name, string? Help)> rows) => output.Write(
            rows.Any() ? $"\n{title}:\n{string.Concat(rows.Select(row => Row(row.Name, row.Help ?? "", width)))}" : "");

        string Shown(Argument one) => one.Arity.MinimumNumberOfValues > 0 ? $"{one.Name} " : $"[{one.Name}] ";
        string name = command is RootCommand ? "COMMAND" : command.Name;
        output.Write($"{command.Description}\n\nUsage:\n  {RootCommand.ExecutableName} {name} ");
        output.WriteLine($"{string.Concat(command.Arguments.Select(Shown))}[flags]");
        Section("Commands", command.Subcommands.Select(one => (one.Name, one.Description)));
        Section("Arguments", command.Arguments.Select(one => (one.Name, one.Description)));
        foreach (var topic in command.Options.GroupBy(TopicOf).OrderBy(topic => topic.Key))
        {
            Section(topic.Key < 0 ? "Flags" : Topics[topic.Key].Title, topic.Select(one =>
                ($"{one.Name} {one.HelpName}", one.Required ? $"{one.Description} (required)" : one.Description)));
        }
        return 0;
    }

    private static int TopicOf(Option option) =>
        Array.FindIndex(Topics, topic => topic.Flags.Split(' ').Contains(option.Name[2..]));

    private static string Row(string name, string help, int width)
    {
        List<string> lines = [$"  {name}".PadRight(name.Length + 2 < NameWidth ? NameWidth : width)];
        foreach (string word in help.Split(' '))
        {
            if (lines[^1].Length + word.Length >= width)
                lines.Add(new string(' ', NameWidth));
            lines[^1] += $" {word}";
        }
        return string.Concat(lines.Select(line => $"{line.TrimEnd()}\n"));
    }
}
