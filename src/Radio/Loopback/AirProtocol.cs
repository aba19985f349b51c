namespace VecComp.Radio.Loopback;

/// <summary>
/// What a radio and <c>veccomp air</c> say to each other over TCP. The structures travel as they lie in memory:
/// little-endian, without padding. Samples follow their header as 16-bit I and Q, one whole channel after another.
/// native/AirLink.cpp is the same protocol in C++.
/// </summary>
internal static class AirProtocol
{
    /// <summary>"VAIR".</summary>
    public const uint Magic = 0x52494156;
    public const int Version = 1;
    public const int DefaultPort = 5590;
    public const int MaximumChannels = 256;
    public const int MaximumTextBytes = 1024;
    public const int MaximumReadSamples = 1 << 14;

    /// <summary>Summed over a burst's channels.</summary>
    public const int MaximumBurstSamples = 1 << 24;

    /// <summary>26 days at 7.68 MS/s.</summary>
    public const long LastSample = 1L << 44;

    /// <summary>No read waits longer, so that the server soon notices a radio that has gone.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    /// <summary>Whether a radio's counter can show this. It may start a little below zero.</summary>
    public static bool IsSample(long sample) => sample is >= -LastSample and <= 2 * LastSample;
}

/// <summary>A radio's first message. Its name follows, in UTF-8.</summary>
internal readonly record struct Hello(uint Magic, int Version, int Channels, int IsNode, int NameBytes);

/// <summary>The answer to <see cref="Hello"/>. If the radio is refused, the reason follows, in UTF-8.</summary>
/// <param name="LeadSamples">How far past the radio's present a burst must start.</param>
internal readonly record struct Welcome(
    uint Magic, int Version, int RefusalBytes, int LeadSamples, double SampleRateHz, double FrequencyHz, long Present);

internal enum RequestKind
{
    Read = 1,
    Transmit = 2,
}

/// <param name="Sample">The first sample wanted, or the burst's start.</param>
internal readonly record struct Request(RequestKind Kind, int Count, long Sample, long TimeoutMicroseconds);

/// <summary>The one answer to each request.</summary>
/// <param name="Count">The samples that follow, or those of a burst that were taken: none if it was late.</param>
/// <param name="Present">The radio's clock, which is as far as it has asked to read.</param>
internal readonly record struct Reply(long Count, long StartSample, long Present);
