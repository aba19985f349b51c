using Google.Protobuf;

namespace VecComp.Protocol.Control;

/// <summary>The figures that both ends of control.proto go by.</summary>
internal static class ControlProtocol
{
    public const int Version = 1;
    public const int DefaultPort = 5591;
    public const int LargestFromNodeBytes = 4 << 10;

    /// <summary>A welcome holds a whole codebook.</summary>
    public const int LargestToNodeBytes = 64 << 20;

    public const int LongestName = 256;

    /// <summary>A link that has been silent this long is pinged.</summary>
    public static readonly TimeSpan PingAfter = TimeSpan.FromSeconds(5);

    /// <summary>A link is dropped when a ping, a connection or a first message takes longer.</summary>
    public static readonly TimeSpan AnswerWithin = TimeSpan.FromSeconds(15);

    /// <summary>Of a rate or a frequency. Radios round what they are asked for, and each in its own way.</summary>
    public static bool IsTunedTo(double wantedHz, double actualHz) => Math.Abs(actualHz - wantedHz) <= 1e-7 * wantedHz;

    /// <summary>A message as gRPC frames it, with five bytes for its length.</summary>
    public static int BytesOf(IMessage message) => 5 + message.CalculateSize();
}
