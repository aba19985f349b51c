using System.Formats.Tar;
using Microsoft.Win32.SafeHandles;
using VecComp.Files;

namespace VecComp.Radio.Sigmf;

/// <summary>A file, or a member of an archive, to be read at any offset.</summary>
internal sealed record FilePart(string Name, SafeFileHandle Handle, long Offset, long Length)
{
    /// <summary>Reads until the destination is full or the part ends, and returns the count.</summary>
    public int Read(long position, Span<byte> destination)
    {
        destination = destination[..(int)Math.Clamp(Length - position, 0, destination.Length)];
        int total = 0;
        try
        {
            while (total < destination.Length
                && RandomAccess.Read(Handle, destination[total..], Offset + position + total) is > 0 and int count)
            {
                total += count;
            }
            return total;
        }
        catch (IOException error)
        {
            throw InputFile.Unreadable(Name, error);
        }
    }
}

/// <summary>The files of a recording, in a folder or inside a .sigmf archive, which is read where it lies.</summary>
internal sealed class RecordingFiles : IDisposable
{
    private const int MaximumMembers = 1 << 16;

    private readonly List<FileStream> opened = [];
    private Dictionary<string, FilePart>? members;

    /// <summary>The paths on disk that have been opened.</summary>
    public IReadOnlyList<string> Paths => [.. opened.Select(file => file.Name)];

    /// <summary>From what the user typed to the meta or collection file at which to begin.</summary>
    public string Locate(string path)
    {
        if (SigmfFormat.HasEnding(path, SigmfFormat.Data))
            return SigmfFormat.BaseOf(path) + SigmfFormat.Meta;
        if (SigmfFormat.HasEnding(path, SigmfFormat.Meta) || SigmfFormat.HasEnding(path, SigmfFormat.Collection))
            return path;
        if (SigmfFormat.HasEnding(path, SigmfFormat.Archive) && !File.Exists(path + SigmfFormat.Meta))
            return EnterArchive(path);

        string[] endings = [SigmfFormat.Meta, SigmfFormat.Collection, SigmfFormat.Archive];
        if (endings.FirstOrDefault(ending => File.Exists(path + ending)) is { } found)
            return Locate(path + found);
        string problem = Path.Exists(path) ? "this is not a SigMF recording" : "no such recording";
        throw new InputException(
            $"{path}: {problem}. Name a .sigmf-meta, .sigmf-collection or uncompressed .sigmf file.");
    }

    public FilePart Open(string path)
    {
        if (members is not null)
        {
            return members.GetValueOrDefault(Normalise(path)) ?? throw new InputException(
                $"{opened[0].Name}: the archive lacks {Spelling.Quote(Path.GetFileName(path))}. Pack it again.");
        }
        FileStream file = OpenOrdinary(path);
        return new FilePart(path, file.SafeFileHandle, 0, file.Length);
    }

    /// <summary>A file that a meta or collection file names; it must lie in the same folder or below it.</summary>
    public static string Beside(string path, string name, string source)
    {
        if (Path.IsPathRooted(name) || name.Any(char.IsControl) || name.Split('/', '\\').Contains(".."))
            throw new InputException($"{source}: {Spelling.Quote(name)} is not a file beside it. Correct the name.");
        return Path.Combine(Path.GetDirectoryName(path) ?? "", name);
    }

    /// <summary>A collection's member, which may also lie in a folder of its own name, as archives have it.</summary>
    public string MemberOf(FilePart collection, string path, string name)
    {
        string beside = Beside(path, name + SigmfFormat.Meta, collection.Name);
        string below = Beside(path, Path.Combine(name, name + SigmfFormat.Meta), collection.Name);
        return !Exists(beside) && Exists(below) ? below : beside;
    }

    public void Dispose() => opened.ForEach(file => file.Dispose());

    private bool Exists(string path) => members?.ContainsKey(Normalise(path)) ?? File.Exists(path);

    private FileStream OpenOrdinary(string path)
    {
        if (FileStatus.IsSpecial(path))
            throw new InputException($"{path}: a recording cannot be read from a pipe. Save it as a file first.");
        opened.Add((FileStream)InputFile.Open(path));
        return opened[^1];
    }

    private string EnterArchive(string path)
    {
        members = ListMembers(path, OpenOrdinary(path));
        foreach (string ending in (string[])[SigmfFormat.Collection, SigmfFormat.Meta])
        {
            string[] found = [.. members.Keys.Where(name => SigmfFormat.HasEnding(name, ending))];
            if (found.Length == 1)
                return found[0];
            if (found.Length > 1)
                throw new InputException($"{path}: holds {found.Length} {ending} files. Unpack it and name one.");
        }
        throw new InputException(
            $"{path}: no .sigmf-meta file can be found in it. It must be a whole, uncompressed tar archive.");
    }

    private static Dictionary<string, FilePart> ListMembers(string path, FileStream file)
    {
        Dictionary<string, FilePart> members = [];
        using var tar = new TarReader(file, leaveOpen: true);
        while (NextMember(tar) is { } entry)
        {
            // macOS packs a "._" file of attributes beside each real one.
            if (entry.EntryType is not (TarEntryType.RegularFile or TarEntryType.V7RegularFile)
                || Path.GetFileName(entry.Name).StartsWith("._", StringComparison.Ordinal) || entry.Length < 0)
            {
                continue;
            }
            if (members.Count == MaximumMembers)
                throw new InputException($"{path}: holds more than the limit of {MaximumMembers:N0} files. Unpack it.");
            string name = Normalise(entry.Name);
            long offset = Math.Clamp(entry.DataOffset, 0, file.Length);
            members[name] = new FilePart(
                $"{path} ({Spelling.OneLine(name, 100)})", file.SafeFileHandle, offset,
                Math.Min(entry.Length, file.Length - offset));
        }
        return members;
    }

    // An archive that is cut short or damaged ends at its last readable header.
    private static TarEntry? NextMember(TarReader tar)
    {
        try
        {
            return tar.GetNextEntry();
        }
        catch (Exception error) when (FileStatus.IsFailure(error)
            || error is InvalidDataException or FormatException or OverflowException or InvalidOperationException)
        {
            return null;
        }
    }

    private static string Normalise(string name) =>
        string.Join('/', name.Split('/', '\\').Where(part => part is not ("" or ".")));
}
