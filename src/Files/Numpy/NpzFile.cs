using System.IO.Compression;
using System.IO.Hashing;
using System.Numerics;

namespace VecComp.Files.Numpy;

/// <summary>
/// An array with its last axis changing fastest. A complex number is two values, the real part first.
/// </summary>
internal sealed record NumpyArray<T>(int[] Shape, bool IsComplex, T[] Values);

/// <summary>The named arrays that <c>numpy.savez</c> or <c>savez_compressed</c> wrote. It never unpickles.</summary>
internal sealed class NpzFile : IDisposable
{
    private const int ChunkElements = 4096;

    private readonly string path;
    private readonly Stream file;
    private readonly ZipArchive archive;

    /// <param name="mostBytes">The largest file that is opened.</param>
    public NpzFile(string path, long mostBytes)
    {
        if (path == InputFile.StandardInput || FileStatus.IsSpecial(path))
            throw new InputException($"{InputFile.NameOf(path)}: an .npz cannot be read from a pipe. Name a file.");
        (this.path, file) = (path, InputFile.Open(path));
        try
        {
            if (file.Length > mostBytes)
                throw new InputException($"{path}: larger than the limit of {mostBytes >> 20} MB. Save a part of it.");
            archive = new ZipArchive(file, ZipArchiveMode.Read);
            _ = archive.Entries;
        }
        catch (Exception error)
        {
            file.Dispose();
            throw IsDamage(error)
                ? new InputException($"{path}: not an .npz file, or cut short. Save it with numpy.savez.", error)
                : error;
        }
    }

    /// <summary>The shape is checked against the limit first, so a small archive cannot unpack to a huge one.</summary>
    public NumpyArray<T> Read<T>(string name, int mostElements)
        where T : IFloatingPoint<T>
    {
        IEnumerable<string> names = archive.Entries.Take(20).Select(one => one.Name.Replace(".npy", ""));
        ZipArchiveEntry entry = archive.GetEntry($"{name}.npy") ?? throw new InputException(
            $"{path}: it has no array called '{name}', only {Spelling.Quote(string.Join(", ", names))}.");
        try
        {
            NpyHeader header;
            using (Stream start = entry.Open())
                header = NpyHeader.Read(start);
            if (header.Count > mostElements)
            {
                throw new InputException(
                    $"{path}: '{name}' has {header.Count:N0} values, and the limit is {mostElements:N0}. Save a part " +
                    "of it.");
            }
            return new NumpyArray<T>(header.Shape, header.Kind == 'c', ReadValues<T>(entry, header));
        }
        catch (Exception error) when (IsDamage(error))
        {
            string cause = error is EndOfStreamException ? "it is cut short" : error.Message.TrimEnd('.');
            throw new InputException(
                $"{path}: '{name}' cannot be read: {cause}. Save it again with numpy.savez.", error);
        }
    }

    public void Dispose()
    {
        archive.Dispose();
        file.Dispose();
    }

    private static bool IsDamage(Exception error) =>
        error is InvalidDataException or IOException or NotSupportedException or ArgumentException;

    /// <summary>.NET does not verify an entry's CRC, without which a flipped bit would pass as data.</summary>
    private static T[] ReadValues<T>(ZipArchiveEntry entry, NpyHeader header)
        where T : IFloatingPoint<T>
    {
        (int count, int size) = ((int)header.Count, header.Parts * header.PartBytes);
        long headerBytes = entry.Length - ((long)count * size);
        if (headerBytes is < 0 or > 2 * NpyHeader.MostBytes)
            throw new InvalidDataException("its length is not that of its shape");
        var crc = new Crc32();
        byte[] chunk = new byte[ChunkElements * 16];
        using Stream stream = entry.Open();
        void Fill(int bytes)
        {
            stream.ReadExactly(chunk, 0, bytes);
            crc.Append(chunk.AsSpan(0, bytes));
        }

        Fill((int)headerBytes);
        var values = new T[count * header.Parts];
        for (int first = 0; first < count; first += ChunkElements)
        {
            int parts = Math.Min(ChunkElements, count - first) * header.Parts;
            Fill(parts * header.PartBytes);
            for (int part = 0; part < parts; part++)
            {
                int index = header.RowMajorIndex(first + (part / header.Parts));
                values[(index * header.Parts) + (part % header.Parts)] =
                    T.CreateTruncating(header.Decode(chunk.AsSpan(part * header.PartBytes)));
            }
        }
        return crc.GetCurrentHashAsUInt32() == entry.Crc32
            ? values
            : throw new InvalidDataException("its CRC is wrong");
    }
}
