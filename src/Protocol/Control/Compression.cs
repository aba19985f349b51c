using System.IO.Compression;
using Google.Protobuf;

namespace VecComp.Protocol.Control;

/// <summary>Messages compressed with Brotli.</summary>
internal static class Compression
{
    /// <summary>Of a message that is unpacked.</summary>
    public const int MostBytes = 16 << 20;

    /// <param name="quality">From 1, the fastest, to 11.</param>
    public static byte[] Pack(IMessage message, int quality)
    {
        byte[] plain = message.ToByteArray(), packed = new byte[BrotliEncoder.GetMaxCompressedLength(plain.Length)];
        BrotliEncoder.TryCompress(plain, packed, out int written, quality, window: 18);
        return packed[..written];
    }

    /// <summary>Null if it is damaged or too long.</summary>
    public static T? Unpack<T>(byte[] packed, MessageParser<T> parser)
        where T : class, IMessage<T>
    {
        using var stream = new BrotliStream(new MemoryStream(packed), CompressionMode.Decompress);
        using var plain = new MemoryStream();
        try
        {
            Span<byte> part = stackalloc byte[4096];
            for (int count; plain.Length <= MostBytes && (count = stream.Read(part)) > 0;)
                plain.Write(part[..count]);
            return plain.Length > MostBytes ? null : parser.ParseFrom(plain.GetBuffer(), 0, (int)plain.Length);
        }
        catch (Exception error) when (error is InvalidOperationException or InvalidProtocolBufferException)
        {
            return null;
        }
    }
}
