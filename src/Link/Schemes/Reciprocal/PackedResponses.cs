using System.Buffers.Binary;
using System.Numerics;

namespace VecComp.Link.Schemes.Reciprocal;

/// <summary>
/// Frequency responses as bytes, for a node's downlink channels and for its calibration. A delay in samples and a scale
/// come first, as little-endian 32-bit floats. Then comes each term of the basis in block floating point: how many
/// half decibels its largest part lies below the scale, and each response's coefficient as two signed bytes. The terms
/// come smoothest first, so a message that is cut short is still a coarser estimate.
/// </summary>
internal static class PackedResponses
{
    /// <summary>With the most antenna pairs, this many fit a status report.</summary>
    public const int MostTerms = 30;

    private const int HeaderBytes = 8;
    private const double StepDb = 0.5;

    public static int Size(int responses, int terms) => HeaderBytes + (terms * (1 + (2 * responses)));

    public static byte[] Pack(ComplexPlanes coefficients, int terms, double delaySamples)
    {
        float scale = (float)Math.Sqrt(Vectors.Energy(coefficients.All)) + float.Epsilon;
        byte[] bytes = new byte[Size(coefficients.Rows, terms)];
        BinaryPrimitives.WriteSingleLittleEndian(bytes, (float)delaySamples);
        BinaryPrimitives.WriteSingleLittleEndian(bytes.AsSpan(4), scale);
        for (int term = 0, at = HeaderBytes; term < terms; term++)
        {
            double[] parts = [.. Enumerable.Range(0, coefficients.Rows).Select(row => coefficients[row, term] / scale)
                .SelectMany(value => (double[])[value.Real, value.Imaginary])];
            byte steps = bytes[at++] =
                byte.CreateSaturating(-Decibels.FromPower(parts.Max(part => part * part)) / StepDb);
            foreach (double part in parts)
                bytes[at++] = (byte)sbyte.CreateSaturating(Math.Round(part / UnitOf(steps)));
        }
        return bytes;
    }

    /// <summary>
    /// The responses on every subcarrier; null unless the bytes hold so many, finite and not all zero.
    /// </summary>
    public static ComplexPlanes? Unpack(ReadOnlySpan<byte> bytes, int responses)
    {
        int terms = (bytes.Length - HeaderBytes) / (1 + (2 * responses));
        if (terms is < 1 or > MostTerms)
            return null;
        float delay = BinaryPrimitives.ReadSingleLittleEndian(bytes);
        float scale = BinaryPrimitives.ReadSingleLittleEndian(bytes[4..]);
        ComplexPlanes coefficients = new(1, terms), unpacked = new(responses, Ofdm.Subcarriers);
        for (int response = 0; response < responses; response++)
        {
            for (int term = 0; term < terms; term++)
            {
                ReadOnlySpan<byte> block = bytes[Size(responses, term)..];
                coefficients[0, term] =
                    UnitOf(block[0]) * new Complex((sbyte)block[1 + (2 * response)], (sbyte)block[2 + (2 * response)]);
            }
            ExpansionBasis.OfWholeBand.Synthesise(coefficients[0].Slice(0, terms), unpacked[response]);
            Ofdm.Delay(unpacked[response], scale, delay, unpacked[response]);
        }
        return Vectors.Energy(unpacked.All) is > 1e-20 and < 1e20 ? unpacked : null;
    }

    private static double UnitOf(byte steps) => Decibels.ToAmplitude(-StepDb * steps) / sbyte.MaxValue;
}
