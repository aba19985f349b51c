using System.Security.Cryptography;
using System.Text;
using VecComp.Files;
using VecComp.Link.Check;
using VecComp.Link.Frames;
using VecComp.Protocol.InBand;

namespace VecComp.Protocol.Access;

/// <summary>
/// The secret that a testbed's programs share. It comes from a file or the environment, because any user of a host can
/// read a process's arguments. No message quotes it.
/// </summary>
internal sealed class AccessToken
{
    public const string Variable = "VECCOMP_TOKEN";
    public const string WhereToPutIt = $"--token-file or {Variable}";

    private const string Scheme = "Bearer ";
    private const int Shortest = 16;
    private const int Longest = 1024;

    private readonly byte[] digest;

    /// <param name="source">What messages call the place that it came from.</param>
    public AccessToken(string secret, string source)
    {
        if (secret.Length is < Shortest or > Longest || secret.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            throw new InputException(
                $"{source}: a token is {Shortest} to {Longest} ASCII characters without spaces. " +
                "Make one with 'openssl rand -hex 16'.");
        }
        (Authorization, digest) = (Scheme + secret, Digest(secret));
    }

    /// <summary>The value of the HTTP header that presents it.</summary>
    public string Authorization { get; }

    public InBandKeys InBandKeys => new(digest);

    /// <summary>The file's token if one is named, or else the environment's, or else none.</summary>
    public static AccessToken? Find(string? path) =>
        path is not null ? new AccessToken(LineReader.ReadAll(path, 4 * Longest).Trim(), InputFile.NameOf(path))
        : Environment.GetEnvironmentVariable(Variable) is { } secret ? new AccessToken(secret.Trim(), Variable)
        : null;

    /// <summary>The token that control over the air cannot do without.</summary>
    public static AccessToken ForAir(AccessToken? token) => token ?? throw new InputException(
        $"control over the air needs a token, the same on every host. Give it with {WhereToPutIt}.");

    /// <summary>
    /// Digests are compared, so that the time taken tells neither the token's letters nor its length.
    /// </summary>
    public bool Matches(string? secret) => CryptographicOperations.FixedTimeEquals(Digest(secret ?? ""), digest);

    /// <summary>Whether an HTTP Authorization header presents this token.</summary>
    public bool Admits(string? authorization) =>
        authorization is not null && authorization.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
        && Matches(authorization[Scheme.Length..]);

    /// <summary>Gives a keyed check its key.</summary>
    public LinkPlan Unlock(LinkPlan link) => link with { Check = link.Check?.WithSecret(digest) };

    /// <summary>For a new run. Its nonce is random, so that no pad of an earlier run is used again.</summary>
    public LinkPlan Key(LinkPlan link) => Unlock(link.WithCheck(new CheckPlan(CheckPlan.RandomNonce(), IsKeyed: true)));

    private static byte[] Digest(string secret) => SHA256.HashData(Encoding.UTF8.GetBytes(secret));
}
