using System.Buffers.Binary;

namespace VecComp.Link.Frames;

/// <summary>
/// A value per subcarrier as bytes, for messages and recordings: little-endian 32-bit floats, plane after plane.
/// </summary>
internal static class PackedPlanes
{
    private const int Width = Ofdm.Subcarriers;

    public static byte[] Pack(params ReadOnlySpan<Planes> planes)
    {
        byte[] bytes = new byte[Size(planes)];
        int at = 0;
        foreach (Planes plane in planes)
        {
            for (int i = 0; i < plane.Rows * Width; i++, at += sizeof(float))
                BinaryPrimitives.WriteSingleLittleEndian(bytes.AsSpan(at), plane[i / Width][i % Width]);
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
            for (int i = 0; i < plane.Rows * Width; i++, bytes = bytes[sizeof(float)..])
            {
                if (!float.IsFinite(plane[i / Width][i % Width] = BinaryPrimitives.ReadSingleLittleEndian(bytes)))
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
        return rows * Width * sizeof(float);
    }
}
