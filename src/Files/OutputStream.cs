namespace VecComp.Files;

/// <summary>
/// An unbuffered stream whose failures are <see cref="RunException"/>s. Disposing it does nothing, so a writer may
/// be wrapped around it and closed before the <see cref="OutputFile"/> is committed.
/// </summary>
internal sealed class OutputStream(string name, OutputStream.Sink sink) : Stream
{
    public delegate void Sink(ReadOnlySpan<byte> bytes);

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public static RunException Failure(string name, Exception error) =>
        new($"Cannot write {name}: {FileStatus.Cause(error)}.", error);

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            sink(buffer);
        }
        catch (Exception error) when (FileStatus.IsFailure(error))
        {
            throw Failure(name, error);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
