using System.CommandLine;
using VecComp.ComputationPoint.Control;
using VecComp.Hosting;
using VecComp.Protocol.Access;
using VecComp.Protocol.Control;

namespace VecComp.ComputationPoint.Commands;

/// <summary>The flags that say where nodes reach the computation point, and who may.</summary>
internal sealed class ListenFlags
{
    private readonly Option<string> listen = new("--listen")
    {
        Description =
            $"Where nodes connect. Any address but loopback needs a token [127.0.0.1:{ControlProtocol.DefaultPort}]",
        HelpName = "ADDRESS:PORT",
    };

    private readonly Option<string> tokenFile = TokenFlag.Create();
    private readonly Option<string> certificate = new("--tls-cert")
    {
        Description = "Use TLS, with this PEM certificate",
        HelpName = "FILE",
    };
    private readonly Option<string> key = new("--tls-key")
    {
        Description = "Its key [in the certificate's file]",
        HelpName = "FILE",
    };

    public ListenFlags(Command command)
    {
        foreach (Option option in (Option[])[listen, tokenFile, certificate, key])
            command.Options.Add(option);
    }

    public string?[] Files(ParseResult parsed) =>
        [parsed.GetValue(tokenFile), parsed.GetValue(certificate), parsed.GetValue(key)];

    public (ServerAddress Address, AccessToken? Token) Read(ParseResult parsed)
    {
        var token = AccessToken.Find(parsed.GetValue(tokenFile));
        var address = new ServerAddress(
            ListenAddress.Read(parsed.GetValue(listen), listen.Name, ControlProtocol.DefaultPort, token), listen.Name);
        return (parsed.GetValue(certificate), parsed.GetValue(key)) switch
        {
            (null, null) => (address, token),
            (null, _) => throw new InputException(
                $"{key.Name}: a key needs its certificate. Name that with {certificate.Name}."),
            (string path, var keyPath) => (
                address with { Certificates = Certificates.ReadWithKey(path, certificate.Name, keyPath ?? path) },
                token),
        };
    }
}
