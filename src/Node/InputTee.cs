using System.IO.Pipes;
using VecComp.Files;

namespace VecComp.Node;

/// <summary>Copies an input that can be read only once into several pipes, each with a path to open.</summary>
internal sealed class InputTee
{
    private readonly string name;
    private readonly AnonymousPipeServerStream[] pipes;
    private volatile InputException? failure;

    public InputTee(string path, int branches)
    {
        name = InputFile.NameOf(path);
        pipes = [.. Enumerable.Range(0, branches).Select(_ => new AnonymousPipeServerStream(PipeDirection.Out))];
        Paths = [.. pipes.Select(pipe => $"/dev/fd/{pipe.GetClientHandleAsString()}")];
        new Thread(() => Copy(path)) { Name = "input tee", IsBackground = true }.Start();
    }

    public IReadOnlyList<string> Paths { get; }

    /// <summary>A branch that nobody reads would fill up, and then hold up the others.</summary>
    public void Abandon(int branch) => pipes[branch].DisposeLocalCopyOfClientHandle();

    /// <summary>Runs the branches' readers. What goes wrong is told by the input's own name.</summary>
    public void During(Action read)
    {
        try
        {
            read();
        }
        catch (InputException error)
        {
            IEnumerable<string> longestFirst = Paths.OrderByDescending(path => path.Length);
            string message = longestFirst.Aggregate(error.Message, (text, path) => text.Replace(path, name));
            throw failure ?? new InputException(message, error);
        }
        if (failure is not null)
            throw failure;
    }

    private static bool TryWrite(Stream pipe, ReadOnlySpan<byte> bytes)
    {
        try
        {
            pipe.Write(bytes);
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    private void Copy(string path)
    {
        List<Stream> open = [.. pipes];
        try
        {
            using Stream input = InputFile.Open(path);
            byte[] buffer = new byte[4096];
            for (int count; (count = input.Read(buffer)) > 0;)
                open.RemoveAll(pipe => !TryWrite(pipe, buffer.AsSpan(0, count)));
        }
        catch (Exception error) when (error is InputException || FileStatus.IsFailure(error))
        {
            failure = error as InputException ?? InputFile.Unreadable(name, error);
        }

        // Disposing of the streams would close the readers' ends too, which may not have been opened yet.
        foreach (AnonymousPipeServerStream pipe in pipes)
            pipe.SafePipeHandle.Dispose();
    }
}
