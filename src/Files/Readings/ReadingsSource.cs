using System.Text;

namespace VecComp.Files.Readings;

/// <summary>Readings that can be read more than once: a file as it is, or a pipe copied to a temporary file.</summary>
internal sealed class ReadingsSource : IDisposable
{
    private readonly FileStream? spool;

    private ReadingsSource(string path, string name, FileStream? spool) =>
        (Path, Name, this.spool) = (path, name, spool);

    /// <summary>A file that holds the readings until this is disposed.</summary>
    public string Path { get; }

    /// <summary>What the user called them, for messages.</summary>
    public string Name { get; }

    /// <summary>Standard input (<c>-</c>) or a pipe is read to its end here.</summary>
    public static ReadingsSource From(string path)
    {
        if (path != InputFile.StandardInput && !FileStatus.IsSpecial(path))
            return new ReadingsSource(path, path, null);
        using LineReader lines = LineReader.Open(path);
        return Spool(lines);
    }

    public static ReadingsSource Spool(LineReader lines)
    {
        FileStream? spool = null;
        try
        {
            // GetTempFileName makes a file that only its owner can read.
            spool = new FileStream(
                System.IO.Path.GetTempFileName(), FileMode.Open, FileAccess.Write,
                FileShare.ReadWrite | FileShare.Delete, bufferSize: 0, FileOptions.DeleteOnClose);
            using var writer = new StreamWriter(spool, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
            while (lines.Read(out ReadOnlySpan<char> line))
                writer.WriteLine(line);
        }
        catch (Exception error)
        {
            spool?.Dispose();
            if (FileStatus.IsFailure(error))
                throw OutputStream.Failure($"a copy of {lines.Name} in {System.IO.Path.GetTempPath()}", error);
            throw;
        }
        return new ReadingsSource(spool.Name, lines.Name, spool);
    }

    public void Dispose() => spool?.Dispose();
}
