using System.CommandLine;
using VecComp.Protocol.Access;

namespace VecComp.Hosting;

internal static class TokenFlag
{
    public static Option<string> Create() => new("--token-file")
    {
        Description = $"A file that holds the testbed's token [the variable {AccessToken.Variable}]",
        HelpName = "FILE",
    };
}
