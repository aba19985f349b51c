using System.Buffers.Binary;
using System.Security.Cryptography;
using Google.Protobuf;

namespace VecComp.Protocol.InBand;

/// <summary>Which downlink block a message is, or answers.</summary>
/// <param name="Run">Drawn by each computation point as it starts.</param>
/// <param name="Time">Of the beacon, since the run's first, in units of <see cref="TickSamples"/>.</param>
internal readonly record struct Stamp(uint Run, long Time)
{
    public const int TickSamples = 256;
}

/// <summary>
/// What control over the air derives from the token: the beacon's signature, and the key that authenticates every
/// message. The tag is HMAC-SHA256 cut to 64 bits, and also serves as the CRC. An uplink message leaves out the stamp,
/// but its tag covers that of the block which it answers, so it is good in no other round.
/// <code>
/// | run: 4 | time: 6 | length: 2 | protobuf | zeros | tag: 8 |
/// </code>
/// </summary>
internal sealed class InBandKeys
{
    public const int UplinkOverhead = LengthBytes + TagBytes, DownlinkOverhead = StampBytes + UplinkOverhead;

    private const int StampBytes = 10, LengthBytes = 2, TagBytes = 8, KeyBytes = 32;

    private readonly byte[] downlinkKey, uplinkKey;

    public InBandKeys(ReadOnlySpan<byte> secret)
    {
        byte[] drawn = new byte[(2 * KeyBytes) + sizeof(ulong)];
        HKDF.DeriveKey(HashAlgorithmName.SHA256, secret, drawn, [], "veccomp control over the air 1"u8);
        (downlinkKey, uplinkKey) = (drawn[..KeyBytes], drawn[KeyBytes..(2 * KeyBytes)]);
        BeaconSeed = BinaryPrimitives.ReadUInt64LittleEndian(drawn.AsSpan(2 * KeyBytes));
    }

    /// <summary>A node with another token does not even find the beacon.</summary>
    public ulong BeaconSeed { get; }

    /// <param name="bytes">The whole block's length.</param>
    public byte[] Seal(Downlink message, Stamp stamp, int bytes) => Seal(downlinkKey, message, stamp, bytes);

    public byte[] Seal(Uplink message, Stamp answered, int bytes) =>
        Seal(uplinkKey, message, answered, StampBytes + bytes)[StampBytes..];

    /// <summary>Null unless it is authentic.</summary>
    public (Downlink Message, Stamp Stamp)? OpenDownlink(byte[] block) => Open(downlinkKey, block, Downlink.Parser)
        is { } message
        ? (message, new Stamp(
            BinaryPrimitives.ReadUInt32LittleEndian(block),
            BinaryPrimitives.ReadInt64LittleEndian(block.AsSpan(4)) & ((1L << 48) - 1)))
        : null;

    /// <inheritdoc cref="OpenDownlink"/>
    public Uplink? OpenUplink(byte[] burst, Stamp answered)
    {
        byte[] block = [.. new byte[StampBytes], .. burst];
        Write(answered, block);
        return Open(uplinkKey, block, Uplink.Parser);
    }

    private static void Write(Stamp stamp, Span<byte> block)
    {
        BinaryPrimitives.WriteUInt32LittleEndian(block, stamp.Run);
        BinaryPrimitives.WriteUInt32LittleEndian(block[4..], (uint)stamp.Time);
        BinaryPrimitives.WriteUInt16LittleEndian(block[8..], (ushort)(stamp.Time >> 32));
    }

    private static byte[] Seal(byte[] key, IMessage message, Stamp stamp, int bytes)
    {
        (byte[] block, int length) = (new byte[bytes], message.CalculateSize());
        ArgumentOutOfRangeException.ThrowIfGreaterThan(DownlinkOverhead + length, bytes);
        Write(stamp, block);
        BinaryPrimitives.WriteUInt16LittleEndian(block.AsSpan(StampBytes), (ushort)length);
        message.WriteTo(block.AsSpan(StampBytes + LengthBytes, length));
        HMACSHA256.HashData(key, block.AsSpan(..^TagBytes)).AsSpan(0, TagBytes).CopyTo(block.AsSpan(^TagBytes));
        return block;
    }

    private static T? Open<T>(byte[] key, ReadOnlySpan<byte> block, MessageParser<T> parser)
        where T : class, IMessage<T>
    {
        if (block.Length < DownlinkOverhead || !CryptographicOperations.FixedTimeEquals(
            HMACSHA256.HashData(key, block[..^TagBytes]).AsSpan(0, TagBytes), block[^TagBytes..]))
        {
            return null;
        }
        int length = BinaryPrimitives.ReadUInt16LittleEndian(block[StampBytes..]);
        try
        {
            return length > block.Length - DownlinkOverhead
                ? null
                : parser.ParseFrom(block.Slice(StampBytes + LengthBytes, length));
        }
        catch (InvalidProtocolBufferException)
        {
            return null;
        }
    }
}
