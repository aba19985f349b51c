using System.Buffers.Binary;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using VecComp.Files;

namespace VecComp.Link.Check;

/// <summary>
/// A run's linear check. For a block of rows, node k sends h = (Σ aᵣ · b_d · x[r, d] + padₖ) mod P, where x are the
/// whole numbers of its codewords. The checks add in the air as the rows do. With a secret key this is a homomorphic
/// message authentication code of the Wegman-Carter kind.
/// </summary>
/// <param name="Nonce">Tells this run from every other. It is public.</param>
/// <param name="IsKeyed">The key comes from the token. Otherwise anyone can derive it.</param>
internal sealed record CheckPlan(UInt128 Nonce, bool IsKeyed)
{
    /// <summary>Shorter blocks would be mostly check.</summary>
    public const int LeastBlockRows = 16;

    /// <summary>So that a block's sum of products fits 128 bits.</summary>
    public const int MostBlockRows = 1024;

    private const int KeyBytes = 32;

    /// <summary>P: the largest prime below 2⁴⁸. Only tests use another.</summary>
    public ulong Modulus { get; init; } = (1UL << 48) - 59;

    /// <summary>Each wrong candidate passes with a chance of 2/P at most, so all together under 2⁻³².</summary>
    public int MostCandidates { get; init; } = 32_000;

    /// <summary>Null while a keyed plan lacks its token. It is never written anywhere.</summary>
    public byte[]? Key { get; private init; } = IsKeyed ? null : Derive("no token"u8, Nonce);

    public static UInt128 RandomNonce() => BinaryPrimitives.ReadUInt128LittleEndian(RandomNumberGenerator.GetBytes(16));

    /// <summary>Of a simulation, whose results must follow from its seed and its input.</summary>
    /// <param name="identity">Whatever tells it from other simulations.</param>
    public static CheckPlan Repeatable(string identity) =>
        new(BinaryPrimitives.ReadUInt128LittleEndian(SHA256.HashData(Encoding.UTF8.GetBytes(identity))), false);

    public static bool TryParseNonce(string text, out UInt128 nonce) =>
        UInt128.TryParse(text, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out nonce);

    public static CheckPlan FromJson(JsonFields fields) => new(
        TryParseNonce(fields.Text("nonce"), out UInt128 nonce) ? nonce : throw fields.Damaged("nonce"),
        fields.Flag("keyed"));

    public JsonObject ToJson() => new() { ["nonce"] = $"{Nonce:x32}", ["keyed"] = IsKeyed };

    public CheckPlan WithSecret(ReadOnlySpan<byte> secret) =>
        IsKeyed ? this with { Key = Derive(secret, Nonce) } : this;

    /// <summary>How many digits a check has.</summary>
    public int DigitsIn(int radix)
    {
        int digits = 1;
        for (ulong rest = Modulus - 1; rest >= (ulong)radix; rest /= (ulong)radix)
            digits++;
        return digits;
    }

    private static byte[] Derive(ReadOnlySpan<byte> secret, UInt128 nonce)
    {
        Span<byte> salt = stackalloc byte[16];
        BinaryPrimitives.WriteUInt128LittleEndian(salt, nonce);
        byte[] key = new byte[KeyBytes];
        HKDF.DeriveKey(HashAlgorithmName.SHA256, secret, key, salt, "veccomp check 1"u8);
        return key;
    }
}
