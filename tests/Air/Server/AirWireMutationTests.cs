using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using VecComp.Air.Server;
using VecComp.Common;
using VecComp.Files.Settings;
using VecComp.Radio;
using VecComp.Radio.Loopback;
using VecComp.Radio.Profiles;
using VecComp.Simd;
using VecComp.Tests.Support;

namespace VecComp.Tests.Air.Server;

/// <summary>Each end of the air's protocol hears a short conversation in which one message is damaged.</summary>
public sealed class AirWireMutationTests : IDisposable
{
    private const int Count = 8;

    private static readonly byte[] Samples = new byte[4 * Count];

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    public AirWireMutationTests() => listener.Start();

    public void Dispose() => listener.Dispose();

    [Fact]
    public void The_air_answers_a_damaged_request_or_drops_the_radio()
    {
        byte[][] messages =
        [
            [.. Bytes(new Hello(AirProtocol.Magic, AirProtocol.Version, 1, 0, 4)), .. "cp-1"u8],
            Bytes(new Request(RequestKind.Read, Count, 2000, 1000)),
            [.. Bytes(new Request(RequestKind.Transmit, Count, 5000, 0)), .. Samples],
            Bytes(new Request(RequestKind.Read, Count, 5000, 1000)),
        ];
        int Answered(byte[] said)
        {
            Task<int> radio = Say(said);
            var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
            socket.Connect(listener.LocalEndpoint);
            using (var wire = new AirWire(socket))
                new RadioConnection(new SharedWorld(RadioBench.Clean, TimeSpan.Zero), wire, "").Serve();
            return radio.Result;
        }

        int whole = Answered([.. messages.SelectMany(message => message)]);
        Assert.Equal(Marshal.SizeOf<Welcome>() + (3 * Marshal.SizeOf<Reply>()) + (2 * Samples.Length), whole);
        Mutations.Check(
            random => _ = Answered(Damage(messages, random)) >= whole ? 0 : throw new EndOfStreamException(),
            error => error is EndOfStreamException,
            thinning: 2);
    }

    [Theory]
    [InlineData("", 2)]
    [InlineData("device = 'driver=veccomp'", 6)]
    public void A_radio_reads_a_damaged_answer_or_says_that_the_air_is_at_fault(string device, int thinning)
    {
        byte[][] messages =
        [
            Bytes(new Welcome(AirProtocol.Magic, AirProtocol.Version, 0, 1024, 7.68e6, 2.45e9, 0)),
            [.. Bytes(new Reply(Count, 1_000_000, 1_000_008)), .. Samples],
            [.. Bytes(new Reply(Count, 1_000_008, 1_000_016)), .. Samples],
        ];
        var profile = RadioProfile.Read(SettingsFile.Parse($"air = '{listener.LocalEndpoint}'\n{device}", "profile"));
        void Hear(byte[] said)
        {
            _ = Say(said);
            using IRadio radio = Radios.OpenToListen(profile, RadioRole.ComputationPoint);
            var block = new SampleBlock(1, Count);
            for (int read = 0; read < 2; read++)
                Assert.InRange(radio.Read(block, 0, Count, TimeSpan.FromMinutes(1)).Count, 0, Count);
        }

        Hear([.. messages.SelectMany(message => message)]);
        Mutations.Check(
            random => Hear(Damage(messages, random)), error => error is RunException or InputException, thinning);
    }

    private static byte[] Bytes<T>(T message)
        where T : unmanaged => MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in message)).ToArray();

    private static byte[] Damage(byte[][] messages, SeededRandom random)
    {
        byte[] victim = messages[random.NextInt(messages.Length)];
        return [.. messages.SelectMany(each => each == victim ? MessageMutations.OfWords(each, random) : each)];
    }

    /// <summary>Says everything at once to the next who connects, and counts the bytes that come back.</summary>
    private Task<int> Say(byte[] bytes) => Task.Factory.StartNew(
        () =>
        {
            using Socket socket = listener.AcceptSocket();
            int heard = 0;
            try
            {
                socket.Send(bytes);
                socket.Shutdown(SocketShutdown.Send);
                for (byte[] buffer = new byte[1 << 12]; socket.Receive(buffer) is > 0 and int count;)
                    heard += count;
            }
            catch (SocketException)
            {
                // The other end hung up with bytes unread.
            }
            return heard;
        },
        default,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);
}
