using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static VecComp.Radio.Soapy.SoapyLibrary;

namespace VecComp.Radio.Soapy;

/// <summary>
/// One stream of 16-bit samples, as the driver gives it. Reads and writes return a count or a <see cref="StreamCode"/>.
/// </summary>
internal sealed unsafe class SoapyStream : IDisposable
{
    private readonly nint device;
    private readonly nint[] buffers;
    private nint stream;

    public SoapyStream(SoapyDevice device, Direction direction, IReadOnlyList<int> channels, string arguments = "")
    {
        this.device = device.Handle;
        buffers = new nint[channels.Count];
        FullScaleShare = device.FullScaleShare(new Port(direction, channels[0]));
        SoapyApi.Kwargs kwargs = SoapyApi.KwargsFromString(arguments);
        try
        {
            fixed (nuint* numbers = channels.Select(channel => (nuint)channel).ToArray())
                stream = SoapyApi.SetupStream(this.device, direction, "CS16", numbers, (nuint)channels.Count, &kwargs);
            ThrowIfFailed($"open the {(direction == Direction.Rx ? "receive" : "transmit")} stream");
        }
        finally
        {
            SoapyApi.ClearKwargs(&kwargs);
        }
    }

    public int Channels => buffers.Length;

    /// <inheritdoc cref="SoapyDevice.FullScaleShare"/>
    public double FullScaleShare { get; }

    /// <summary>Samples in one transfer; 0 if the driver cannot say.</summary>
    public int Mtu => SoapyApi.GetStreamMtu(device, stream) is var mtu and < 1 << 20 ? (int)mtu : 0;

    /// <param name="timeNs">Null starts it at once.</param>
    public void Activate(long? timeNs = null)
    {
        StreamMarks flags = timeNs is null ? default : StreamMarks.HasTime;
        int code = SoapyApi.ActivateStream(device, stream, flags, timeNs ?? 0, 0);
        ThrowIfFailed("start the radio's stream");
        if (code != 0)
            throw new RunException($"could not start the radio's stream: SoapySDR error {code}.");
    }

    /// <summary>Failure is ignored: the stream is being given up anyway.</summary>
    public void Deactivate() => _ = SoapyApi.DeactivateStream(device, stream, default, 0);

    /// <param name="timeNs">Null if the driver gave no timestamp.</param>
    public int Read(SampleBlock destination, int count, TimeSpan timeout, out long? timeNs, StreamMarks flags = default)
    {
        long stamp = 0;
        CLong wait = Microseconds(timeout);
        int result;
        fixed (nint* addresses = PointAt(destination, 0, count))
            result = SoapyApi.ReadStream(device, stream, addresses, (nuint)count, ref flags, ref stamp, wait);
        ThrowIfFailed("read from the radio");
        timeNs = (flags & StreamMarks.HasTime) != 0 ? stamp : null;
        return result;
    }

    public int Write(SampleBlock source, int offset, int count, StreamMarks flags, long timeNs, TimeSpan timeout)
    {
        CLong wait = Microseconds(timeout);
        int result;
        fixed (nint* addresses = PointAt(source, offset, count))
            result = SoapyApi.WriteStream(device, stream, addresses, (nuint)count, ref flags, timeNs, wait);
        ThrowIfFailed("write to the radio");
        return result;
    }

    /// <summary>The oldest event that the driver holds, without waiting. 0 acknowledges a burst.</summary>
    public int NextStatus()
    {
        (nuint mask, StreamMarks flags, long timeNs) = (0, default, 0);
        int result = SoapyApi.ReadStreamStatus(device, stream, ref mask, ref flags, ref timeNs, default);
        ThrowIfFailed("read the radio's status");
        return result;
    }

    /// <summary>The address of each channel's samples, valid until the next call.</summary>
    public nint[] PointAt(SampleBlock block, int offset, int count)
    {
        ObjectDisposedException.ThrowIf(stream == 0, this);
        for (int channel = 0; channel < buffers.Length; channel++)
        {
            Span<Iq16> samples = block[channel].Slice(offset, count);
            buffers[channel] = (nint)Unsafe.AsPointer(ref MemoryMarshal.GetReference(samples));
        }
        return buffers;
    }

    public void Dispose()
    {
        if (stream == 0)
            return;
        Deactivate();
        _ = SoapyApi.CloseStream(device, stream);
        stream = 0;
    }

    private static CLong Microseconds(TimeSpan timeout) =>
        new((int)Math.Clamp(timeout.TotalMicroseconds, 0, int.MaxValue));
}
