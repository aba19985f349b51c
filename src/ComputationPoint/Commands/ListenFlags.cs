using System.CommandLine;
using VecComp.ComputationPoint.Control;
using VecComp.Hosting;
using VecComp.Protocol.Access;
using VecComp.Protocol.Control;

namespace VecComp.ComputationPoint.Commands;

/// <summary>The flags that say where nodes reach the computation point, and who may.</summary>
internal sealed class ListenFlags
{
    private readonly Option<string> listen, certificate, key;
    private readonly Option<string> tokenFile = TokenFlag.Create();

    public ListenFlags(Command command)
    {
        listen = command.AddFlag(
            "--listen", "ADDRESS:PORT",
            $"Where nodes connect. Any address but loopback needs a token [127.0.0.1:{ControlProtocol.DefaultPort}]");
        command.Options.Add(tokenFile);
        certificate = command.AddFlag("--tls-cert", "FILE", "Use TLS, with this PEM certificate");
        key = command.AddFlag("--tls-key", "FILE", "Its key [in the certificate's file]");
    }

    public string?[] Files(ParseResult parsed) =>
        [parsed.GetValue(tokenFile), parsed.GetValue(certificate), parsed.GetValue(key)];

    public void RequireFitForAir(ParseResult parsed, AccessToken? token)
    {
        if (parsed.GetValue(listen) is not null)
            throw new InputException($"{listen.Name}: with control over the air no port is opened. Leave it out.");
        AccessToken.ForAir(token);
    }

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
