using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace VecComp.Radio.Loopback;

/// <summary>
/// Either end of a connection in <see cref="AirProtocol"/>. Each message leaves in one write. A broken connection
/// throws <see cref="IOException"/>.
/// </summary>
internal sealed class AirWire : IDisposable
{
    private readonly NetworkStream stream;
    private byte[] outgoing = [];

    public AirWire(Socket socket)
    {
        socket.NoDelay = true;
        stream = new NetworkStream(socket, ownsSocket: true);
    }

    public void Send<T>(T header, ReadOnlySpan<byte> text = default)
        where T : unmanaged
    {
        text.CopyTo(Begin(header, text.Length));
        stream.Write(outgoing, 0, Unsafe.SizeOf<T>() + text.Length);
    }

    public void Send<T>(T header, SampleBlock samples, int count)
        where T : unmanaged
    {
        int channelBytes = count * Unsafe.SizeOf<Iq16>();
        Span<byte> body = Begin(header, samples.Channels * channelBytes);
        for (int channel = 0; channel < samples.Channels; channel++)
            MemoryMarshal.AsBytes(samples[channel][..count]).CopyTo(body[(channel * channelBytes)..]);
        stream.Write(outgoing, 0, Unsafe.SizeOf<T>() + body.Length);
    }

    public T Receive<T>()
        where T : unmanaged
    {
        T header = default;
        stream.ReadExactly(MemoryMarshal.AsBytes(new Span<T>(ref header)));
        return header;
    }

    public string ReceiveText(int length)
    {
        if (length is < 0 or > AirProtocol.MaximumTextBytes)
            throw new IOException($"a text of {length} bytes was announced");
        Span<byte> text = stackalloc byte[length];
        stream.ReadExactly(text);
        return Encoding.UTF8.GetString(text);
    }

    public void ReceiveSamples(SampleBlock destination, int offset, int count)
    {
        for (int channel = 0; channel < destination.Channels; channel++)
            stream.ReadExactly(MemoryMarshal.AsBytes(destination[channel].Slice(offset, count)));
    }

    public void Dispose() => stream.Dispose();

    private Span<byte> Begin<T>(T header, int bodyBytes)
        where T : unmanaged
    {
        int headerBytes = Unsafe.SizeOf<T>();
        if (outgoing.Length < headerBytes + bodyBytes)
            outgoing = new byte[headerBytes + bodyBytes];
        MemoryMarshal.Write(outgoing, in header);
        return outgoing.AsSpan(headerBytes, bodyBytes);
    }
}
