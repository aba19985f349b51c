using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

namespace VecComp.Radio.Sigmf;

/// <summary>One .sigmf-data file: complex samples of one type, its channels interleaved.</summary>
internal sealed class SampleFile
{
    private readonly FilePart file;
    private readonly string type;
    private readonly bool bigEndian;
    private readonly int partBytes;

    public SampleFile(FilePart file, SigmfMeta meta)
    {
        this.file = file;
        string declared = SigmfMeta.TextOf(meta.Global["core:datatype"])?.Trim().ToLowerInvariant() ?? "";
        bigEndian = declared.EndsWith("_be", StringComparison.Ordinal);
        type = bigEndian || declared.EndsWith("_le", StringComparison.Ordinal) ? declared[..^3] : declared;
        partBytes = type switch
        {
            "ci8" or "cu8" => 1,
            "ci16" => 2,
            "ci32" or "cf32" => 4,
            "cf64" => 8,
            _ => throw meta.Error(
                $"core:datatype {Spelling.Quote(declared)} cannot be decoded. " +
                "Convert the samples to ci16_le, cf32_le, ci32_le or ci8."),
        };
        Channels = (int)(meta.Integer(meta.Global, "core:num_channels", 1, SigmfFormat.MaximumChannels) ?? 1);
        long trailingBytes = meta.Integer(meta.Global, "core:trailing_bytes", 0, long.MaxValue) ?? 0;
        Instants = Math.Max(0, file.Length - trailingBytes) / InstantBytes;
    }

    public string Name => file.Name;

    public int Channels { get; }

    /// <summary>How many samples each channel has.</summary>
    public long Instants { get; }

    public int InstantBytes => 2 * partBytes * Channels;

    public bool IsIq16 => type == "ci16";

    /// <summary>True if the samples fit 16 bits whatever their values.</summary>
    public bool IsNarrow => partBytes <= 2;

    /// <summary>Fills the destination from an instant on, little-endian, with zeros beyond the end.</summary>
    public void Read(long instant, Span<byte> destination)
    {
        int wanted = (int)Math.Clamp(Instants - instant, 0, destination.Length / InstantBytes) * InstantBytes;
        int count = wanted == 0 ? 0 : file.Read(instant * InstantBytes, destination[..wanted]);
        destination[count..].Fill(type == "cu8" ? (byte)128 : (byte)0);
        if (bigEndian && partBytes == 2)
            BinaryPrimitives.ReverseEndianness(As<short>(destination), As<short>(destination));
        if (bigEndian && partBytes == 4)
            BinaryPrimitives.ReverseEndianness(As<int>(destination), As<int>(destination));
        if (bigEndian && partBytes == 8)
            BinaryPrimitives.ReverseEndianness(As<long>(destination), As<long>(destination));
    }

    /// <summary>I and Q in steps of a 16-bit converter, taking the type's customary full scale.</summary>
    public Span<double> ToSteps(Span<byte> bytes, Span<double> destination) => type switch
    {
        "ci8" => Convert(As<sbyte>(bytes), 256, 0, destination),
        "cu8" => Convert(bytes, 256, -Iq16.FullScale, destination),
        "ci16" => Convert(As<short>(bytes), 1, 0, destination),
        "ci32" => Convert(As<int>(bytes), 1.0 / 65536, 0, destination),
        "cf32" => Convert(As<float>(bytes), Iq16.FullScale, 0, destination),
        _ => Convert(As<double>(bytes), Iq16.FullScale, 0, destination),
    };

    private static Span<double> Convert<T>(Span<T> parts, double gain, double offset, Span<double> destination)
        where T : INumberBase<T>
    {
        for (int i = 0; i < parts.Length; i++)
            destination[i] = (double.CreateTruncating(parts[i]) * gain) + offset;
        return destination[..parts.Length];
    }

    private static Span<T> As<T>(Span<byte> bytes)
        where T : struct => MemoryMarshal.Cast<byte, T>(bytes);
}
