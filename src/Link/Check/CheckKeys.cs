using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace VecComp.Link.Check;

/// <summary>
/// One frame's coefficients and pads, from AES-256 in counter mode under the run's key. A counter holds the round, the
/// first row and an index, so no pad is used twice: a repeated frame has a new round, and a new run a new key.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "It lasts for the run, and the cipher's handle is finalised.")]
internal sealed class CheckKeys
{
    private const int BlockBytes = 16, PurposeBit = 30;

    private readonly ulong modulus;
    private readonly ICryptoTransform cipher;
    private readonly ulong[] weights;
    private readonly ulong[] factors = new ulong[CheckPlan.MostBlockRows];
    private byte[] counters = [], stream = [];
    private (ulong Low, ulong High) frame;

    /// <param name="plan">Must have its key.</param>
    [SuppressMessage("Security", "CA5358", Justification = "It encrypts only counters, and .NET has no counter mode.")]
    [SuppressMessage("Security", "CA5401", Justification = "This mode has no initialisation vector.")]
    public CheckKeys(CheckPlan plan, int dimensions)
    {
        using var aes = Aes.Create();
        (aes.Mode, aes.Padding) = (CipherMode.ECB, PaddingMode.None);
        (modulus, cipher, weights) = (plan.Modulus, aes.CreateEncryptor(plan.Key!, null), new ulong[dimensions]);
    }

    private enum Purpose
    {
        Weights,
        Factors,
        Pads,
    }

    /// <summary>b, by dimension, below the modulus.</summary>
    public ReadOnlySpan<ulong> Weights => weights;

    /// <summary>a, by a row's place in its block. They are not reduced.</summary>
    public ReadOnlySpan<ulong> Factors => factors;

    public void Begin(long round, long firstRow, FramePlan plan)
    {
        const ulong Mask = (1UL << 48) - 1;
        frame = (((ulong)round & Mask) | ((ulong)firstRow << 48), ((ulong)firstRow & Mask) >> 16 << 32);
        Draw(Purpose.Weights, 0, weights.Length).CopyTo(weights);
        foreach (ref ulong weight in weights.AsSpan())
            weight %= modulus;
        Draw(Purpose.Factors, 0, (plan.Layout.Rows + plan.Blocks - 1) / plan.Blocks).CopyTo(factors);
    }

    /// <summary>Of some nodes in a row, each <see cref="PadsPerNode"/> long. Valid until the next call.</summary>
    public ReadOnlySpan<ulong> Pads(int firstNode, int nodes, int blocks) =>
        Draw(Purpose.Pads, firstNode * PadsPerNode(blocks) / 2, nodes * PadsPerNode(blocks));

    /// <summary>A cipher block gives two.</summary>
    public static int PadsPerNode(int blocks) => blocks + (blocks % 2);

    private ReadOnlySpan<ulong> Draw(Purpose purpose, int firstCounter, int count)
    {
        int bytes = (count + 1) / 2 * BlockBytes;
        if (counters.Length < bytes)
            (counters, stream) = (new byte[bytes], new byte[bytes]);
        Span<ulong> words = MemoryMarshal.Cast<byte, ulong>(counters.AsSpan(0, bytes));
        ulong high = frame.High | ((ulong)purpose << PurposeBit) | (uint)firstCounter;
        for (int at = 0; at < words.Length; at += 2)
            (words[at], words[at + 1]) = (frame.Low, high++);
        cipher.TransformBlock(counters, 0, bytes, stream, 0);
        return MemoryMarshal.Cast<byte, ulong>(stream.AsSpan())[..count];
    }
}
