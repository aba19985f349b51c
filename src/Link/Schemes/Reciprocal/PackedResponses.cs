using System.Buffers.Binary;

namespace VecComp.Link.Schemes.Reciprocal;

/// <summary>
/// Frequency responses as bytes, for a node's downlink channels and for its calibration: a delay in samples and a scale
/// as 32-bit floats, and then each response's first basis coefficients as pairs of 16-bit floats. All little-endian.
/// </summary>
internal static class PackedResponses
{
    /// <summary>With the most antenna pairs, this many fit a status report.</summary>
    public const int MostTerms = 30;

    private const int HeaderBytes = 8, TermBytes = 4;

    public static int Size(int responses, int terms) => HeaderBytes + (responses * terms * TermBytes);

    public static byte[] Pack(ComplexPlanes coefficients, int terms, double delaySamples)
    {
        float scale = (float)Math.Sqrt(Vectors.Energy(coefficients.All)) + float.Epsilon;
        byte[] bytes = new byte[Size(coefficients.Rows, terms)];
        BinaryPrimitives.WriteSingleLittleEndian(bytes, (float)delaySamples);
        BinaryPrimitives.WriteSingleLittleEndian(bytes.AsSpan(4), scale);
        for (int i = 0, at = HeaderBytes; i < coefficients.Rows * terms; i++, at += TermBytes)
        {
            BinaryPrimitives.WriteHalfLittleEndian(
                bytes.AsSpan(at), (Half)(coefficients.Re[i / terms][i % terms] / scale));
            BinaryPrimitives.WriteHalfLittleEndian(
                bytes.AsSpan(at + 2), (Half)(coefficients.Im[i / terms][i % terms] / scale));
        }
        return bytes;
    }

    /// <summary>
    /// The responses on every subcarrier; null unless the bytes hold so many, finite and not all zero.
    /// </summary>
    public static ComplexPlanes? Unpack(ReadOnlySpan<byte> bytes, int responses)
    {
        int terms = (bytes.Length - HeaderBytes) / (responses * TermBytes);
        if (terms is < 1 or > MostTerms || bytes.Length != Size(responses, terms))
            return null;
        float delay = BinaryPrimitives.ReadSingleLittleEndian(bytes);
        float scale = BinaryPrimitives.ReadSingleLittleEndian(bytes[4..]);
        ComplexPlanes coefficients = new(1, terms), unpacked = new(responses, Ofdm.Subcarriers);
        for (int response = 0, at = HeaderBytes; response < responses; response++)
        {
            for (int term = 0; term < terms; term++, at += TermBytes)
            {
                coefficients.Re[0][term] = (float)BinaryPrimitives.ReadHalfLittleEndian(bytes[at..]);
                coefficients.Im[0][term] = (float)BinaryPrimitives.ReadHalfLittleEndian(bytes[(at + 2)..]);
            }
            ExpansionBasis.OfWholeBand.Synthesise(coefficients[0].Slice(0, terms), unpacked[response]);
            Ofdm.Delay(unpacked[response], scale, delay, unpacked[response]);
        }
        return Vectors.Energy(unpacked.All) is > 1e-20 and < 1e20 ? unpacked : null;
    }
}
