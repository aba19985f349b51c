using System.Runtime.InteropServices;
using System.Text;

namespace VecComp.Files;

/// <summary>What .NET does not tell of a path: whether it is an ordinary file, and which file it is.</summary>
internal static class FileStatus
{
    /// <summary>True for a device, pipe or socket, after following links.</summary>
    public static bool IsSpecial(string path) => OperatingSystem.IsLinux()
        ? Query(path) is { Type: not (Statx.RegularFile or Statx.Folder) }
        : path.StartsWith("/dev/", StringComparison.Ordinal) || path.StartsWith(@"\\.\", StringComparison.Ordinal);

    /// <summary>True if both paths lead to one ordinary file, or would once it is created.</summary>
    public static bool AreSame(string first, string second)
    {
        if (first.Length == 0 || second.Length == 0 || IsSpecial(first))
            return false;
        if (OperatingSystem.IsLinux() && Query(first) is { } a && Query(second) is { } b)
            return a.Inode == b.Inode && a.Device == b.Device;
        var comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        return Path.GetFullPath(first).Equals(Path.GetFullPath(second), comparison);
    }

    /// <summary>Why a file operation failed, without the path that .NET appends.</summary>
    public static string Cause(Exception error) => error switch
    {
        FileNotFoundException => "no such file",
        DirectoryNotFoundException => "its folder does not exist",
        UnauthorizedAccessException => "permission denied",
        PathTooLongException => "the name is too long",
        ArgumentOutOfRangeException => "the file is larger than the system allows",
        ArgumentException => "that is not a file name",
        // On Unix, HResult is errno.
        IOException { HResult: 28 or 122 or unchecked((int)0x80070070) } => "the disk is full",
        IOException { HResult: 32 } => "the program reading it has closed the pipe",
        IOException { HResult: > 0 } => Marshal.GetPInvokeErrorMessage(error.HResult).ToLowerInvariant(),
        _ => error.Message.ReplaceLineEndings(" ").TrimEnd('.'),
    };

    /// <summary>Whether an exception reports a failed file operation.</summary>
    public static bool IsFailure(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException;

    private static Statx? Query(string path)
    {
        const int WorkingFolder = -100;
        const uint TypeAndInode = 0x101;
        byte[] name = Encoding.UTF8.GetBytes(path + '\0');
        return statx(WorkingFolder, name, 0, TypeAndInode, out Statx status) == 0 ? status : null;
    }

    // Unlike stat, statx has one layout on every processor.
    [DllImport("libc")]
    private static extern int statx(int folder, byte[] path, int flags, uint mask, out Statx status);

    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private readonly struct Statx
    {
        public const int RegularFile = 8;
        public const int Folder = 4;

        [FieldOffset(28)] public readonly ushort Mode;
        [FieldOffset(32)] public readonly ulong Inode;
        [FieldOffset(136)] public readonly ulong Device;

        public int Type => Mode >> 12;
    }
}
