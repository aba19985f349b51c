using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using VecComp.Common;
using VecComp.ComputationPoint.Control;
using VecComp.Files.Settings;
using VecComp.Link.Frames;
using VecComp.Link.Jobs;
using VecComp.Link.Mac;
using VecComp.Link.Planning;
using VecComp.Protocol.Access;
using VecComp.Protocol.Control;
using VecComp.Tests.Support;

namespace VecComp.Tests.ComputationPoint.Control;

/// <summary>The real server and client on loopback, with the test in the place of both runner and nodes.</summary>
public sealed class ControlServerTests : IDisposable
{
    private static readonly Plan Plan = Planner.Plan(
        Job.Read(SettingsFile.Parse("nodes = 'east,west'\nfunctions = 'max'\nmode = 'mmse'\npatience = 120", "job")), 1,
        null, default);

    private static readonly ServerAddress AnyPort = new(new IPEndPoint(IPAddress.Loopback, 0), "--listen");

    private static ulong instances = 100;

    private readonly Stack<IDisposable> opened = [];
    private readonly CancellationTokenSource patience = new(TimeSpan.FromMinutes(3));
    private ControlServer? server;

    private ControlServer Server => server ??= Keep(new ControlServer(Plan, AnyPort, token: null));

    public void Dispose()
    {
        while (opened.TryPop(out IDisposable? part))
            part.Dispose();
        patience.Dispose();
    }

    [Fact]
    public void A_node_is_placed_by_name_number_heading_or_former_place_and_gets_the_plan()
    {
        var admission = new Admission(Plan.Link, Plan.Job.NodeNames);
        int Place(Action<Join> change) => admission.Place(Joining(change), new Session?[2]);
        Assert.Equal(1, Place(join => join.Name = "WEST"));
        Assert.Equal(1, Place(join => join.Name = "2"));
        Assert.Equal(1, Place(join => join.Heading = "west"));
        Assert.Equal(1, Place(join => join.FormerNumber = 2));
        Assert.Equal(0, Place(join => join.Heading = "2"));

        Welcome[] welcomes = [Enter().Welcome, Enter().Welcome];
        Assert.Equal(["east", "west"], welcomes.Select(welcome => welcome.Name));
        Assert.Equal($"{Plan.Link.ToJson()}", $"{LinkPlan.Parse(welcomes[0].LinkPlan, "welcome").ToJson()}");
        AssertRefused(() => Enter(), "all 2 nodes");
    }

    [Fact]
    public void A_node_that_does_not_fit_is_told_why()
    {
        AssertRefused(() => Enter(join => join.ProtocolVersion = 99), "version 99", "version 1");
        AssertRefused(() => Enter(join => join.Antennas = 1), "channels = 1", "tx = 2");
        AssertRefused(() => Enter(join => join.Name = "north"), "'north'", "east, west");
        AssertRefused(() => Receive(Tune(Enter().Call, rateHz: 15.36e6)), "15.36 MS/s", "7.68 MS/s");
        AssertRefused(() => Receive(Tune(Enter().Call, frequencyHz: 915e6)), "915 MHz", "2450 MHz");
        AssertRefused(() => Enter(join => join.Name = new string('x', ControlProtocol.LargestFromNodeBytes)), "size");
    }

    [Fact]
    public void A_second_node_of_one_name_is_refused_but_the_first_may_replace_its_own_dead_link()
    {
        ControlCall first = Enter(join => (join.Name, join.Instance) = ("east", 1)).Call;
        AssertRefused(
            () => Enter(join => (join.Name, join.Instance) = ("1", 2)), "east has already joined", "127.0.0.1");
        Assert.Equal("east", Enter(join => (join.Name, join.Instance) = ("east", 1)).Welcome.Name);
        Assert.Throws<LinkLostException>(() => Receive(first));
    }

    [Fact]
    public void With_a_token_set_nothing_works_without_it()
    {
        var token = new AccessToken("0123456789abcdef", "the test");
        server = Keep(new ControlServer(Plan, AnyPort, token));
        AssertRefused(() => Enter(), "token");
        AssertRefused(() =>
            Enter(address: new(new Uri(Server.Url), new AccessToken("0123456789abcdeF", "the test"), null)), "token");
        Assert.Equal("east", Enter(address: new(new Uri(Server.Url), token, null)).Welcome.Name);
    }

    [Fact]
    public void Tls_works_with_the_certificate_that_the_node_was_given_and_with_no_other()
    {
        Scratch folder = Keep(new Scratch());
        (string ours, string other) = (WriteCertificate(folder, "ours"), WriteCertificate(folder, "other"));
        server = Keep(
            new ControlServer(Plan, AnyPort with { Certificates = Certificates.ReadWithKey(ours, "", ours) }, null));
        string address = new Uri(Server.Url).Authority;
        Assert.Equal(
            "east", Enter(address: ControlAddress.Read(address, null, Certificates.Read(ours, ""))).Welcome.Name);
        AssertRefused(
            () => Enter(address: ControlAddress.Read(address, null, Certificates.Read(other, ""))), "TLS failed");
        Assert.Throws<LinkLostException>(() => Enter(address: ControlAddress.Read(address, null, null)));
        AssertRefused(() => Certificates.ReadWithKey(ours, "", other), "no key");
    }

    [Fact]
    public void Connections_beyond_the_limit_are_closed()
    {
        var address = IPEndPoint.Parse(new Uri(Server.Url).Authority);
        Socket[] sockets =
            [.. Enumerable.Range(0, (2 * Plan.Job.Nodes) + ControlServer.SpareConnections + 3).Select(_ =>
        {
            Socket socket = Keep(new Socket(SocketType.Stream, ProtocolType.Tcp));
            socket.Connect(address);
            return socket;
        })];
        int Closed() => sockets.Count(socket => socket.Poll(0, SelectMode.SelectRead) && socket.Available == 0);
        Running.Await(() => Closed() >= 3, () => $"{Closed()} closed");
        Assert.Equal(3, Closed());
    }

    [Fact]
    public async Task A_frozen_node_is_waited_for_once_has_its_grant_taken_back_and_returns_by_itself()
    {
        var sessions = new SessionManager(Plan.Link, ["east"], TimeSpan.FromMilliseconds(50));
        Session session = sessions.Admit(Joining(), "here");
        sessions.Take(session, new Tuned { SampleRateHz = 7.68e6, FrequencyHz = 2.45e9 });
        session.IsNew = false;
        Task<IReadOnlyList<StatusReport?>> Grant(int round) =>
            sessions.ExchangeAsync([new Grant(round, GrantKind.Ranging, 0)], patience.Token);
        Task<IReadOnlyList<StatusReport?>> first = Grant(1);
        Assert.False(first.IsCompleted);
        sessions.Tick();
        Assert.Null((await first)[0]);
        Assert.All(Enumerable.Range(2, 100), round => Assert.True(Grant(round).IsCompleted));

        foreach (Duty duty in (Duty[])[Duty.Range, Duty.Rest])
        {
            Assert.True(session.Overdue && session.Outbox.Reader.TryRead(out ToNode? sent) && sent.Order.Duty == duty);
            sessions.Take(session, new Reply { Round = 1 });
        }
        Assert.False(session.Overdue || session.Outbox.Reader.TryRead(out _));
    }

    [Fact]
    public async Task Each_join_is_a_new_incarnation_whose_first_grant_is_a_poll()
    {
        List<ulong> incarnations = [];
        for (int joins = 0; joins < 2; joins++)
        {
            ControlCall call = Tune(Enter(join => (join.Name, join.Instance) = ("east", 1)).Call);
            Server.SessionManager.AwaitNodes(TimeSpan.Zero, patience.Token);
            Task<IReadOnlyList<StatusReport?>> replies = Server.SessionManager.ExchangeAsync(
                [new Grant(5, GrantKind.Sounding, 0), new Grant(5, GrantKind.Poll, 0)], patience.Token);
            Assert.Equal(new Order { Round = 5 }, Receive(call).Order);
            call.Send(new FromNode { Reply = new Reply { Round = 5 } }, patience.Token);
            Assert.Null((await replies)[1]);
            incarnations.Add((await replies)[0]!.Incarnation);
        }
        Assert.Distinct([0ul, .. incarnations]);
    }

    private static Join Joining(Action<Join>? change = null)
    {
        var join = new Join
        {
            ProtocolVersion = ControlProtocol.Version,
            Antennas = 2,
            Instance = Interlocked.Increment(ref instances),
        };
        change?.Invoke(join);
        return join;
    }

    private static void AssertRefused(Action attempt, params string[] words)
    {
        string message = Assert.Throws<InputException>(attempt).Message;
        Assert.All(words, word => Assert.Contains(word, message));
    }

    private static string WriteCertificate(Scratch folder, string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var hosts = new SubjectAlternativeNameBuilder();
        hosts.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(hosts.Build());
        using X509Certificate2 certificate =
            request.CreateSelfSigned(DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1));
        return folder.Write(name, $"{certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n");
    }

    private (ControlCall Call, Welcome Welcome) Enter(Action<Join>? change = null, ControlAddress? address = null)
    {
        ControlCall call = Keep(new ControlCall(address ?? ControlAddress.Read(Server.Url, null, null)));
        call.Send(new FromNode { Join = Joining(change) }, patience.Token);
        return (call, Receive(call).Welcome);
    }

    private ControlCall Tune(ControlCall call, double rateHz = 7.68e6, double frequencyHz = 2.45e9)
    {
        call.Send(
            new FromNode { Tuned = new Tuned { SampleRateHz = rateHz, FrequencyHz = frequencyHz } }, patience.Token);
        return call;
    }

    private ToNode Receive(ControlCall call) => call.Receive(patience.Token);

    private T Keep<T>(T part)
        where T : IDisposable
    {
        opened.Push(part);
        return part;
    }
}
