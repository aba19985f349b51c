using System.Buffers.Binary;
using VecComp.Dsp.Modulation;
using VecComp.Simd;

namespace VecComp.Link.Frames;

/// <summary>
/// Rows of a value per subcarrier as bytes, for messages and recordings: little-endian 32-bit floats, plane after plane.
/// </summary>
internal static class PackedPlanes
{
    public static byte[] Pack(params ReadOnlySpan<Planes> planes)
    {
        byte[] bytes = new byte[Size(planes)];
        int at = 0;
        foreach (Planes plane in planes)
        {
            for (int i = 0; i < plane.Rows * Ofdm.Subcarriers; i++, at += sizeof(float))
                BinaryPrimitives.WriteSingleLittleEndian(bytes.AsSpan(at), plane[i / Ofdm.Subcarriers][i % Ofdm.Subcarriers]);
        }
        return bytes;
    }

    /// <summary>False unless the bytes fill the planes exactly, with finite numbers.</summary>
    public static bool TryUnpack(ReadOnlySpan<byte> bytes, params ReadOnlySpan<Planes> planes)
    {
        if (bytes.Length != Size(planes))
            return false;
        foreach (Planes plane in planes)
        {
            for (int i = 0; i < plane.Rows * Ofdm.Subcarriers; i++, bytes = bytes[sizeof(float)..])
            {
                float value =
                    plane[i / Ofdm.Subcarriers][i % Ofdm.Subcarriers] = BinaryPrimitives.ReadSingleLittleEndian(bytes);
                if (!float.IsFinite(value))
                    return false;
            }
        }
        return true;
    }

    private static int Size(ReadOnlySpan<Planes> planes)
    {
        int rows = 0;
        foreach (Planes plane in planes)
            rows += plane.Rows;
        return rows * Ofdm.Subcarriers * sizeof(float);
    }
}
