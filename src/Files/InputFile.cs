namespace VecComp.Files;

/// <summary>Opens what the user named, or says in one line why not.</summary>
internal static class InputFile
{
    public const string StandardInput = "-";

    /// <summary>How messages refer to a path.</summary>
    public static string NameOf(string path) => path == StandardInput ? "standard input" : path;

    /// <summary>An unbuffered stream; <c>-</c> is standard input.</summary>
    public static Stream Open(string path)
    {
        if (path == StandardInput)
            return Console.OpenStandardInput();
        if (path.Length == 0)
            throw new InputException("A file name is empty. Name the file to read.");
        if (Directory.Exists(path))
            throw new InputException($"{path}: this is a folder. Name a file in it.");
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0);
        }
        catch (Exception error) when (FileStatus.IsFailure(error))
        {
            throw Unreadable(path, error);
        }
    }

    public static InputException Unreadable(string name, Exception error) =>
        new($"{name}: cannot be read: {FileStatus.Cause(error)}. Check the path and its permissions.", error);
}
