using System.Runtime.InteropServices;

namespace VecComp.Files;

/// <summary>
/// Writes to a Unix descriptor that the shell opened. The console stream would hide a closed pipe, and a FileStream
/// keeps an offset of its own, so it would overwrite what others write to the same redirection.
/// </summary>
internal static class Descriptor
{
    private const int Interrupted = 4;

    private static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    /// <summary>The descriptor that a path such as /dev/stdout or /dev/fd/63 stands for.</summary>
    public static int? NamedBy(string path) => path switch
    {
        "/dev/stdout" => 1,
        "/dev/stderr" => 2,
        _ when Path.GetDirectoryName(path) is "/dev/fd" or "/proc/self/fd"
            && int.TryParse(Path.GetFileName(path), out int number) => number,
        _ => null,
    };

    public static void Write(int descriptor, ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            nint written = write(descriptor, in MemoryMarshal.GetReference(bytes), bytes.Length);
            int error = Marshal.GetLastPInvokeError();
            if (written >= 0)
                bytes = bytes[(int)written..];
            else if (error == WouldBlock)
                Thread.Sleep(1);
            else if (error != Interrupted)
                throw new IOException(Marshal.GetPInvokeErrorMessage(error), error);
        }
    }

    [DllImport("libc", SetLastError = true)]
    private static extern nint write(int descriptor, in byte bytes, nint count);
}
