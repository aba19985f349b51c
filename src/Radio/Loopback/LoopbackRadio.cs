using System.Net;
using System.Net.Sockets;
using System.Text;

namespace VecComp.Radio.Loopback;

/// <summary>A radio in the simulated air of <c>veccomp air</c>.</summary>
internal sealed class LoopbackRadio : IRadio
{
    private const int AnswerWithinMilliseconds = 30_000;

    private readonly IPEndPoint address;
    private readonly AirWire wire;
    private long next;
    private int lateBursts;
    private int overflows;

    public LoopbackRadio(IPEndPoint address, RadioRole role, int channels)
    {
        (this.address, Channels) = (address, channels);
        wire = Connect(address);
        try
        {
            Welcome welcome = Greet(role);
            (SampleRateHz, FrequencyHz, next) = (welcome.SampleRateHz, welcome.FrequencyHz, welcome.Present);
        }
        catch
        {
            wire.Dispose();
            throw;
        }
    }

    public int Channels { get; }

    public double SampleRateHz { get; }

    public double FrequencyHz { get; }

    public Received Read(SampleBlock destination, int offset, int count, TimeSpan timeout)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(destination.Channels, Channels);
        count = Math.Min(count, AirProtocol.MaximumReadSamples);
        try
        {
            Reply reply;
            do
            {
                TimeSpan wait = timeout < AirProtocol.LongestWait ? timeout : AirProtocol.LongestWait;
                wire.Send(new Request(RequestKind.Read, count, next, (long)wait.TotalMicroseconds));
                reply = wire.Receive<Reply>();
                timeout -= wait;
            }
            while (reply.Count == 0 && timeout > TimeSpan.Zero);

            if (reply.Count == 0)
                return new Received(next, 0);
            if (reply.Count < 0 || reply.Count > count || !AirProtocol.IsSample(reply.StartSample))
                throw Foreign();
            wire.ReceiveSamples(destination, offset, (int)reply.Count);
            if (reply.StartSample != next)
                overflows++;
            next = reply.StartSample + reply.Count;
            return new Received(reply.StartSample, (int)reply.Count);
        }
        catch (IOException error)
        {
            throw Lost(error);
        }
    }

    public void SkipTo(long sample) => next = Math.Max(next, sample);

    public void Transmit(SampleBlock burst, int count, long startSample)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(burst.Channels, Channels);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, AirProtocol.MaximumBurstSamples / Channels);
        try
        {
            wire.Send(new Request(RequestKind.Transmit, count, startSample, 0), burst, count);
            if (wire.Receive<Reply>().Count < count)
                lateBursts++;
        }
        catch (IOException error)
        {
            throw Lost(error);
        }
    }

    public RadioFaults TakeFaults()
    {
        var faults = new RadioFaults(lateBursts, Underflows: 0, overflows);
        lateBursts = overflows = 0;
        return faults;
    }

    public void Dispose() => wire.Dispose();

    private static AirWire Connect(IPEndPoint address)
    {
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp)
        {
            ReceiveTimeout = AnswerWithinMilliseconds,
            SendTimeout = AnswerWithinMilliseconds,
        };
        try
        {
            socket.Connect(address);
            return new AirWire(socket);
        }
        catch (SocketException error)
        {
            socket.Dispose();
            throw new RunException(
                $"no simulated air answers at {address}. Start 'veccomp air', or give its address with --air.", error);
        }
    }

    private Welcome Greet(RadioRole role)
    {
        try
        {
            byte[] name = Encoding.UTF8.GetBytes(role.Name);
            var hello = new Hello(AirProtocol.Magic, AirProtocol.Version, Channels, role.IsNode ? 1 : 0, name.Length);
            wire.Send(hello, name);
            Welcome welcome = wire.Receive<Welcome>();
            if (welcome.Magic != AirProtocol.Magic)
                throw Foreign();
            if (welcome.RefusalBytes == 0)
            {
                return welcome is { Version: AirProtocol.Version, SampleRateHz: >= 1 and <= 1e10 }
                    && double.IsFinite(welcome.FrequencyHz) && AirProtocol.IsSample(welcome.Present)
                    ? welcome
                    : throw Foreign();
            }
            string reason = Spelling.OneLine(wire.ReceiveText(welcome.RefusalBytes), AirProtocol.MaximumTextBytes);
            throw new RunException($"the simulated air at {address} refused this radio: {reason}");
        }
        catch (IOException error)
        {
            throw Lost(error);
        }
    }

    private RunException Foreign() =>
        new($"the program at {address} is not 'veccomp air' of this release. Check the port.");

    private RunException Lost(IOException cause) =>
        new($"the radio has gone: the simulated air at {address} no longer answers it.", cause);
}
