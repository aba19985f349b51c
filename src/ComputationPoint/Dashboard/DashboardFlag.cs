using System.CommandLine;
using VecComp.ComputationPoint.Control;
using VecComp.Protocol.Access;

namespace VecComp.ComputationPoint.Dashboard;

/// <summary><c>--dashboard</c>, with or without an address.</summary>
internal sealed class DashboardFlag
{
    public const int DefaultPort = 5580;

    private readonly Option<string> option = new("--dashboard")
    {
        Description = $"Serve the live page. Any address but loopback needs a token [127.0.0.1:{DefaultPort}]",
        HelpName = "ADDRESS:PORT",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public DashboardFlag(Command command) => command.Options.Add(option);

    public bool IsGiven(ParseResult parsed) => parsed.GetResult(option) is not null;

    public ServerAddress Read(ParseResult parsed, AccessToken? token) =>
        new(ListenAddress.Read(parsed.GetValue(option), option.Name, DefaultPort, token), option.Name);
}
