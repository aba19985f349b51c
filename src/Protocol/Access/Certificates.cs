using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using VecComp.Files;

namespace VecComp.Protocol.Access;

/// <summary>Reads the PEM files that TLS needs.</summary>
internal static class Certificates
{
    private const int LongestFile = 1 << 20;

    /// <summary>Every certificate of a file, in order.</summary>
    public static X509Certificate2Collection Read(string path, string flag)
    {
        var certificates = new X509Certificate2Collection();
        try
        {
            certificates.ImportFromPem(LineReader.ReadAll(path, LongestFile));
        }
        catch (CryptographicException)
        {
            certificates.Clear();
        }
        return certificates.Count > 0
            ? certificates
            : throw new InputException($"{flag} {path}: it holds no readable certificate. Name a PEM file.");
    }

    /// <summary>A server's certificate with its key, and then the rest of its chain.</summary>
    public static X509Certificate2Collection ReadWithKey(string path, string flag, string keyPath)
    {
        X509Certificate2Collection chain = Read(path, flag);
        try
        {
            using var keyed = X509Certificate2.CreateFromPem(
                chain[0].ExportCertificatePem(), LineReader.ReadAll(keyPath, LongestFile));

            // Windows cannot serve TLS with a key that was never stored.
            chain[0] = X509CertificateLoader.LoadPkcs12(keyed.Export(X509ContentType.Pkcs12), password: null);
            return chain;
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InputException(
                $"{keyPath}: it holds no key for the certificate in {path}. Name its unencrypted PEM key.", error);
        }
    }
}
