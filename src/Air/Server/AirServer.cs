using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Serilog;
using VecComp.Radio.Loopback;

namespace VecComp.Air.Server;

/// <summary>The simulated air as a server on loopback. It serves until it is disposed of.</summary>
internal sealed class AirServer : IDisposable
{
    public const int MaximumRadios = 1024;

    public static readonly TimeSpan DefaultPatience = TimeSpan.FromSeconds(2);

    private readonly Socket listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly ConcurrentDictionary<AirWire, Thread> connections = [];
    private readonly SharedWorld shared;
    private readonly string prefix;
    private readonly Thread acceptor;
    private volatile bool closing;

    /// <param name="port">0 takes any free port.</param>
    /// <param name="patience">How long a node that has stopped reading may hold up the world.</param>
    public AirServer(WorldSettings settings, int port = 0, TimeSpan? patience = null)
        : this(new SharedWorld(settings, patience ?? DefaultPatience), port, prefix: "")
    {
    }

    private AirServer(SharedWorld shared, int port, string prefix)
    {
        (this.shared, this.prefix) = (shared, prefix);
        Faults = new StagedFaults(shared);
        try
        {
            listener.Bind(new IPEndPoint(IPAddress.Loopback, port));
            listener.Listen(MaximumRadios);
        }
        catch (SocketException error)
        {
            listener.Dispose();
            throw new RunException(
                $"cannot listen on port {port}: {error.Message}. Choose another with --port.", error);
        }
        Address = (IPEndPoint)listener.LocalEndPoint!;
        acceptor = new Thread(Accept) { IsBackground = true, Name = "air" };
        acceptor.Start();
    }

    public IPEndPoint Address { get; }

    public StagedFaults Faults { get; }

    /// <summary>Virtual time so far.</summary>
    public TimeSpan Elapsed => TimeSpan.FromSeconds(shared.Present / shared.World.Settings.SampleRateHz);

    public bool IsAttached(string name) => shared.Find(name) is not null;

    /// <summary>Whether the radio is attached, and has not been left behind.</summary>
    public bool WaitsFor(string name) => shared.Find(name) is { LeftBehind: false };

    /// <summary>Since the radio attached; 0 if it has not.</summary>
    public int BurstsSentBy(string name) => shared.Find(name)?.BurstsSent ?? 0;

    /// <summary>The same air on another port, for a second testbed. Its radios' names get the prefix.</summary>
    public AirServer Neighbour(string namePrefix) => new(shared, port: 0, namePrefix);

    public void Dispose()
    {
        closing = true;
        listener.Dispose();
        acceptor.Join();
        KeyValuePair<AirWire, Thread>[] open = connections.ToArray();
        foreach ((AirWire wire, _) in open)
            wire.Dispose();
        foreach ((_, Thread thread) in open)
            thread.Join();
    }

    private void Accept()
    {
        while (!closing)
        {
            try
            {
                Serve(new AirWire(listener.Accept()));
            }
            catch (Exception error) when (error is SocketException or IOException or ObjectDisposedException)
            {
                if (closing)
                    return;
                Log.Warning("Could not accept a radio: {Reason:l}", error.Message);
                Thread.Sleep(100);
            }
        }
    }

    private void Serve(AirWire wire)
    {
        if (connections.Count >= MaximumRadios)
        {
            Log.Warning("Refused a radio: the air holds at most {Limit}.", MaximumRadios);
            wire.Dispose();
            return;
        }

        var thread = new Thread(() =>
        {
            using (wire)
                new RadioConnection(shared, wire, prefix).Serve();
            connections.TryRemove(wire, out _);
        });
        thread.IsBackground = true;
        connections[wire] = thread;
        thread.Start();
    }
}
