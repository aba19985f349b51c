using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using VecComp.Protocol.Access;

namespace VecComp.Protocol.Control;

/// <summary>Where a node finds its computation point, and how each proves itself to the other.</summary>
/// <param name="Authorities">Trusted in place of the system's.</param>
internal sealed record ControlAddress(Uri Url, AccessToken? Token, X509Certificate2Collection? Authorities)
{
    public bool UsesTls => Url.Scheme == Uri.UriSchemeHttps;

    /// <summary>Reads HOST, HOST:PORT or either after http:// or https://. Naming an authority implies TLS.</summary>
    public static ControlAddress Read(string text, AccessToken? token, X509Certificate2Collection? authorities)
    {
        string full = text.Contains("://")
            ? text.Trim()
            : $"{(authorities is null ? "http" : "https")}://{text.Trim()}";
        if (!Uri.TryCreate(full, UriKind.Absolute, out Uri? url) || !text.AsSpan().ContainsAnyExceptInRange('0', '9')
            || url is not { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "", Port: > 0 })
        {
            // What stands before an @ may be a secret.
            throw new InputException(
                $"--cp {Spelling.Quote(text.AsSpan(text.LastIndexOf('@') + 1))}: give only the computation point's " +
                $"host and port, such as 192.168.1.10:{ControlProtocol.DefaultPort}, after https:// if it uses TLS.");
        }
        bool hasPort = !url.IsDefaultPort || full.TrimEnd('/').EndsWith($":{url.Port}", StringComparison.Ordinal);
        var address = new ControlAddress(
            hasPort ? url : new UriBuilder(url) { Port = ControlProtocol.DefaultPort }.Uri, token, authorities);
        return address.UsesTls || authorities is null
            ? address
            : throw new InputException("--tls-ca: the address starts with http://, which has no TLS. Write https://.");
    }

    public HttpClient CreateClient()
    {
        var handler = new SocketsHttpHandler
        {
            // A host's web proxy is no way to a testbed, and must not see its token.
            UseProxy = false,
            AllowAutoRedirect = false,
            ConnectTimeout = ControlProtocol.AnswerWithin,
            KeepAlivePingDelay = ControlProtocol.PingAfter,
            KeepAlivePingTimeout = ControlProtocol.AnswerWithin,
        };
        if (Authorities is not null)
        {
            var policy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
                DisableCertificateDownloads = true,
            };
            policy.CustomTrustStore.AddRange(Authorities);
            handler.SslOptions = new SslClientAuthenticationOptions { CertificateChainPolicy = policy };
        }
        return new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
    }

    public override string ToString() => Url.GetLeftPart(UriPartial.Authority);
}
