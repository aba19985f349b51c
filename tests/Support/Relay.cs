using System.Net;
using System.Net.Sockets;

namespace VecComp.Tests.Support;

/// <summary>A port on loopback that passes connections on to another, keeps their bytes, and can cut them.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly List<Passage> passages = [];

    public Relay()
    {
        listener.Start();
        _ = Task.Run(Accept);
    }

    public string Address => $"{listener.LocalEndpoint}";

    /// <summary>HOST:PORT. Until it is set and listens, connections are closed at once.</summary>
    public string? Target { get; set; }

    public Passage[] Passages
    {
        get
        {
            lock (passages)
                return [.. passages];
        }
    }

    public void Cut() => Array.ForEach(Passages, passage => passage.Cut());

    public void Dispose()
    {
        listener.Dispose();
        Cut();
    }

    private async Task Accept()
    {
        while (true)
        {
            var passage =
                new Passage(await listener.AcceptSocketAsync(), new Socket(SocketType.Stream, ProtocolType.Tcp));
            if (Target is not { } target)
            {
                passage.Cut();
                continue;
            }
            lock (passages)
                passages.Add(passage);
            _ = passage.Carry(IPEndPoint.Parse(target));
        }
    }

    internal sealed record Passage(Socket Client, Socket Server)
    {
        public List<byte> FromClient { get; } = [];

        public List<byte> FromServer { get; } = [];

        public void Cut()
        {
            Client.Dispose();
            Server.Dispose();
        }

        public async Task Carry(IPEndPoint target)
        {
            try
            {
                Client.NoDelay = Server.NoDelay = true;
                await Server.ConnectAsync(target);
                await Task.WhenAny(Copy(Client, Server, FromClient), Copy(Server, Client, FromServer));
            }
            finally
            {
                Cut();
            }
        }

        private static async Task Copy(Socket from, Socket to, List<byte> kept)
        {
            byte[] buffer = new byte[1 << 16];
            while (await from.ReceiveAsync(buffer) is > 0 and int count)
            {
                kept.AddRange(buffer.AsSpan(0, count));
                await to.SendAsync(buffer.AsMemory(0, count));
            }
        }
    }
}
