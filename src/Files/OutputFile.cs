namespace VecComp.Files;

/// <summary>
/// Somewhere to write, checked when it is opened rather than when the run ends. Write to <see cref="Stream"/>, then
/// <see cref="Commit"/>. The path <c>-</c> is standard output; devices and pipes are written as they are.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private const int MaximumLinks = 40;

    private readonly string name;
    private readonly FileStream? file;
    private readonly bool ordinary;
    private string? replaces;

    private OutputFile(string name, OutputStream.Sink sink)
    {
        this.name = name;
        Stream = new OutputStream(name, sink);
    }

    private OutputFile(string name, FileStream file, bool ordinary, string? replaces = null)
    {
        (this.name, this.file, this.ordinary, this.replaces) = (name, file, ordinary, replaces);
        Stream = new OutputStream(name, WriteWhole);
    }

    /// <summary>Unbuffered. A full disk or a closed pipe is a <see cref="RunException"/>.</summary>
    public Stream Stream { get; }

    /// <summary>Writes beside the path; whatever is there stays as it is until <see cref="Commit"/>.</summary>
    public static OutputFile Create(string path, string flagName) => Open(path, flagName, target =>
    {
        bool exists = File.Exists(target);
        if (exists)
            OpenStream(target, FileMode.Open).Dispose();
        string draft = Path.Combine(Path.GetDirectoryName(target)!, $".veccomp-{Guid.NewGuid():N}.partial");
        FileStream file = OpenStream(draft, FileMode.CreateNew);
        if (exists && !OperatingSystem.IsWindows())
            CopyPermissions(target, file);
        return new OutputFile(path, file, ordinary: true, replaces: target);
    });

    /// <summary>Writes in place, so that what precedes a kill stays readable.</summary>
    public static OutputFile CreateLive(string path, string flagName, bool overwrite) => Open(path, flagName, target =>
    {
        if (!overwrite)
            RefuseExisting(path, flagName);
        return new OutputFile(path, OpenStream(target, FileMode.Create), ordinary: true);
    });

    /// <summary>Like <see cref="CreateLive"/>, but after the first bytes of what the file holds.</summary>
    public static OutputFile Continue(string path, string flagName, long keptBytes) => Open(path, flagName, target =>
    {
        FileStream file = OpenStream(target, FileMode.OpenOrCreate);
        file.SetLength(keptBytes);
        file.Position = keptBytes;
        return new OutputFile(path, file, ordinary: true);
    });

    public static OutputFile StandardOutput() => OperatingSystem.IsWindows()
        ? new OutputFile("standard output", Console.OpenStandardOutput().Write)
        : new OutputFile("standard output", bytes => Descriptor.Write(1, bytes));

    /// <summary>Refuses an output that is one of the inputs under any name. Null paths are passed over.</summary>
    public static void RefuseIfInput(string? path, string flagName, params IEnumerable<string?> inputs)
    {
        if (path is null or "-")
            return;
        foreach (string? input in inputs)
        {
            if (input is not null && FileStatus.AreSame(path, input == InputFile.StandardInput ? "/dev/stdin" : input))
            {
                throw new InputException(
                    $"{flagName} {path}: this would overwrite {InputFile.NameOf(input)}, which the run also uses. " +
                    "Choose another name.");
            }
        }
    }

    /// <summary>Refuses a path that already holds something, naming --force.</summary>
    public static void RefuseExisting(string path, string flagName)
    {
        if (File.Exists(path) && new FileInfo(FollowLinks(path)) is { Exists: true, Length: > 0 })
        {
            throw new InputException(
                $"{flagName} {path}: the file exists. Choose another name, or add --force to overwrite it.");
        }
    }

    /// <summary>Puts the finished file in its place.</summary>
    public void Commit()
    {
        try
        {
            if (ordinary && file!.CanWrite)
                file.Flush(flushToDisk: true);
            file?.Dispose();
            if (replaces is not null)
                File.Move(file!.Name, replaces, overwrite: true);
            replaces = null;
        }
        catch (Exception error) when (FileStatus.IsFailure(error))
        {
            throw OutputStream.Failure(name, error);
        }
    }

    /// <summary>Closes the file, and removes a draft that was not committed.</summary>
    public void Dispose()
    {
        file?.Dispose();
        if (replaces is not null && File.Exists(file!.Name))
            File.Delete(file.Name);
    }

    public static InputException Unwritable(string path, string flagName, Exception error) =>
        new($"{flagName} {path}: cannot be written: {FileStatus.Cause(error)}. Choose another path.", error);

    private static OutputFile Open(string path, string flagName, Func<string, OutputFile> openOrdinary)
    {
        if (path == "-")
            return StandardOutput();
        if (path.Length == 0)
            throw new InputException($"{flagName}: the file name is empty. Name the file to write.");
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new InputException($"{flagName} {path}: this is a folder. Name a file in it.");
        try
        {
            string target = FollowLinks(path);
            if (Descriptor.NamedBy(target) is { } descriptor)
                return new OutputFile(path, bytes => Descriptor.Write(descriptor, bytes));
            return FileStatus.IsSpecial(target)
                ? new OutputFile(path, OpenStream(target, FileMode.Open), ordinary: false)
                : openOrdinary(target);
        }
        catch (Exception error) when (FileStatus.IsFailure(error))
        {
            throw Unwritable(path, flagName, error);
        }
    }

    // One link at a time, because /dev/stdout is itself a link and must not be followed to the file behind it.
    private static string FollowLinks(string path)
    {
        path = Path.GetFullPath(path);
        for (int hop = 0; Descriptor.NamedBy(path) is null && new FileInfo(path).LinkTarget is { } target; hop++)
        {
            if (hop == MaximumLinks)
                throw new IOException("its links form a loop");
            path = Path.GetFullPath(target, Path.GetDirectoryName(path)!);
        }
        return path;
    }

    private static FileStream OpenStream(string path, FileMode mode) =>
        new(path, mode, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);

    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    private static void CopyPermissions(string from, FileStream to)
    {
        try
        {
            File.SetUnixFileMode(to.SafeFileHandle, File.GetUnixFileMode(from));
        }
        catch (Exception error) when (FileStatus.IsFailure(error))
        {
            // A FAT stick or a network share has no permissions to keep.
        }
    }

    // A disk fills in the middle of a write; taking that part back leaves the file ending on a whole line.
    private void WriteWhole(ReadOnlySpan<byte> bytes)
    {
        long before = ordinary ? file!.Position : 0;
        try
        {
            file!.Write(bytes);
        }
        catch (IOException) when (ordinary)
        {
            file!.SetLength(before);
            throw;
        }
    }
}
