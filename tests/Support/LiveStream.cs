namespace VecComp.Tests.Support;

/// <summary>A pipe that delivers one chunk a read. Unless it ends, reading on fails where a pipe would wait.</summary>
internal sealed class LiveStream(IEnumerable<byte[]> chunks, bool ends) : MemoryStream
{
    private readonly IEnumerator<byte[]> next = chunks.GetEnumerator();

    public override bool CanSeek => false;

    public override int Read(byte[] buffer, int offset, int count)
    {
        if (!next.MoveNext())
            return ends ? 0 : throw new TimeoutException("The reader waited for a line that has not been sent.");
        next.Current.CopyTo(buffer.AsSpan(offset, count));
        return next.Current.Length;
    }
}
