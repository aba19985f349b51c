using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;

namespace VecComp.Files.Numpy;

/// <summary>
/// The start of a .npy file, in versions 1 to 3 of the format: what its array holds, and in what shape.
/// </summary>
/// <param name="Kind">As in a dtype: <c>f</c> for floats, <c>c</c> for complex numbers, <c>i</c> for integers.</param>
/// <param name="PartBytes">Of a number, or of each part of a complex one.</param>
internal sealed partial record NpyHeader(char Kind, int PartBytes, bool BigEndian, bool FortranOrder, int[] Shape)
{
    public const int MostBytes = 4096;

    private const int MostAxes = 8;

    /// <summary>A double, because a damaged shape's product may overflow any integer.</summary>
    public double Count => Shape.Aggregate(1.0, (product, length) => product * length);

    public int Parts => Kind == 'c' ? 2 : 1;

    /// <exception cref="InvalidDataException">Its message says what is wrong, without a full stop.</exception>
    public static NpyHeader Read(Stream stream)
    {
        Span<byte> start = stackalloc byte[8], length = stackalloc byte[4];
        stream.ReadExactly(start);
        if (start is not [0x93, _, _, _, _, _, >= 1 and <= 3, _] || !start[1..6].SequenceEqual("NUMPY"u8))
            throw new InvalidDataException("it is not in NumPy's format");
        length.Clear();
        stream.ReadExactly(length[..(start[6] == 1 ? 2 : 4)]);
        uint count = BinaryPrimitives.ReadUInt32LittleEndian(length);
        if (count > MostBytes)
            throw new InvalidDataException($"its header is longer than the limit of {MostBytes:N0} bytes");
        byte[] text = new byte[count];
        stream.ReadExactly(text);
        return Parse(Encoding.Latin1.GetString(text));
    }

    /// <summary>The first part of the element that starts these bytes.</summary>
    public double Decode(ReadOnlySpan<byte> bytes)
    {
        long bits = PartBytes == 4
            ? BigEndian ? BinaryPrimitives.ReadInt32BigEndian(bytes) : BinaryPrimitives.ReadInt32LittleEndian(bytes)
            : BigEndian ? BinaryPrimitives.ReadInt64BigEndian(bytes) : BinaryPrimitives.ReadInt64LittleEndian(bytes);
        return Kind == 'i' ? bits
            : PartBytes == 4 ? BitConverter.Int32BitsToSingle((int)bits)
            : BitConverter.Int64BitsToDouble(bits);
    }

    /// <summary>Where the file's n-th element belongs if the last axis changes fastest.</summary>
    public int RowMajorIndex(int element)
    {
        if (!FortranOrder)
            return element;
        int index = 0;
        foreach (int length in Shape)
            (index, element) = ((index * length) + (element % length), element / length);
        return index;
    }

    private static NpyHeader Parse(string text)
    {
        (Match type, Match order, Match shape) = (Type().Match(text), Order().Match(text), Axes().Match(text));
        CaptureCollection lengths = shape.Groups["length"].Captures;
        if (!type.Success || !order.Success || !shape.Success || lengths.Count > MostAxes)
            throw new InvalidDataException("its header is not that of a plain array");
        string name = type.Groups[1].Value;
        int partBytes = name switch
        {
            ['<' or '>', .. "f4" or "i4" or "c8"] => 4,
            ['<' or '>', .. "f8" or "i8" or "c16"] => 8,
            _ => throw new InvalidDataException(
                $"its dtype is {Spelling.Quote(name)}, and only floats, complex numbers and integers of 32 or 64 " +
                "bits can be read"),
        };
        return new NpyHeader(
            name[1], partBytes, name[0] == '>', order.Groups[1].Value == "True",
            [.. lengths.Select(length => int.Parse(length.ValueSpan, provider: null))]);
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"]([^'"]*)['"]""")]
    private static partial Regex Type();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex Order();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*(?<length>[0-9]{1,9})L?\s*(,|(?=\))))*\s*\)""")]
    private static partial Regex Axes();
}
