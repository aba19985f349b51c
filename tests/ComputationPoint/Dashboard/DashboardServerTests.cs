using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using VecComp.Channels;
using VecComp.Channels.Traces;
using VecComp.ComputationPoint.Control;
using VecComp.ComputationPoint.Dashboard;
using VecComp.Protocol.Access;
using VecComp.Tests.Support;
using VecComp.Workbench.Demo;
using static VecComp.Tests.ComputationPoint.Dashboard.Served;

namespace VecComp.Tests.ComputationPoint.Dashboard;

public sealed class DashboardServerTests : IDisposable
{
    private const int Rows = 3000;

    private readonly Watched run = new("nodes=east,we\"st levels=4", [.. Enumerable.Repeat<double[]>([1, 2], Rows)]);
    private readonly HttpClient client = new(new SocketsHttpHandler { UseProxy = false });
    private readonly DemoControls controls;

    public DashboardServerTests() => controls = new DemoControls(run.Plan.Job);

    [Fact]
    public async Task With_a_token_no_path_works_without_it()
    {
        using DashboardServer server = Serve(new AccessToken(Secret, "the test"));
        static string Basic(string password) =>
            "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes($"me:{password}"));
        foreach (string path in Paths)
        {
            string? body = path == "/control" ? "{}" : null;
            foreach (string wrong in (string[])["", "Bearer wrong", Basic("wrong"), "Basic ?"])
                Assert.Equal(HttpStatusCode.Unauthorized, await Ask(path, body, ("Authorization", wrong)));
            foreach (string right in (string[])[$"Bearer {Secret}", Basic(Secret)])
            {
                Assert.Contains(
                    (int)await Ask(path, body, ("Authorization", right)),
                    path == "/health" ? [503] : (int[])[200, 204]);
            }
        }
    }

    [Fact]
    public async Task A_computation_point_guards_its_dashboard_with_its_token_and_gives_the_token_away_nowhere()
    {
        using var testbed = new Testbed();
        testbed.Folder.Write("token", Secret);
        Running cp = testbed.Cp("--dashboard 0 --token-file token --log cp.log");
        await AssertClosedWithoutToken(cp);

        client.BaseAddress = new Uri(UrlOf(cp));
        client.DefaultRequestHeaders.Authorization = new("Bearer", Secret);
        using var events = new StreamReader(await client.GetStreamAsync("/events"));
        string shown = await events.ReadLineAsync() + await client.GetStringAsync("/metrics");
        Assert.Contains("No node is connected", shown);
        cp.Signal("TERM");
        Assert.DoesNotContain(Secret, shown + cp.AwaitEnd().Error + File.ReadAllText(testbed.Folder.PathOf("cp.log")));
    }

    [Fact]
    public async Task A_watcher_gets_the_story_but_neither_the_controls_nor_the_token()
    {
        run.Run();
        using DashboardServer server = Serve(new AccessToken(Secret, "the test"));
        string watch = new Uri(server.AudienceUrl!).AbsolutePath, key = watch.Split('/')[^1];
        ControlsView before = controls.View;
        const string Change = """{"people":7,"node":2,"on":false}""";
        foreach (string path in Paths)
        {
            string? body = path == "/control" ? Change : null;
            Assert.Equal(HttpStatusCode.Forbidden, await Ask(watch + path, Change));
            Assert.Equal(HttpStatusCode.Unauthorized, await Ask(path, body, ("Authorization", $"Bearer {key}")));
            Assert.Equal(HttpStatusCode.NotFound, await Ask(watch[..^1] + path, body));
            Assert.Equal(
                path is "/" or "/main.js" or "/events" ? HttpStatusCode.OK : HttpStatusCode.Forbidden,
                await Ask(watch + path));
        }
        Assert.Same(before, controls.View);

        using var events = new StreamReader(await client.GetStreamAsync($"{watch}/events"));
        string line = (await events.ReadLineAsync())!;
        JsonNode shown = JsonNode.Parse(line["data: ".Length..])!;
        Assert.Equal(1.5, (double)shown["history"]!.AsArray()[^1]!["values"]![0]!);
        Assert.All(["controls", "channels", "quality", "airtime", "audienceUrl"], part => Assert.Null(shown[part]));
        Assert.Null(shown["nodes"]![0]!["carrierOffsetHz"]);
        Assert.DoesNotContain(Secret, server.AudienceUrl + line);
        foreach (string name in PageFiles.Names.Append(""))
        {
            using HttpResponseMessage file = await client.GetAsync($"{watch}/{name}");
            Assert.DoesNotContain(Secret, $"{file.EnsureSuccessStatusCode()}{await file.Content.ReadAsStringAsync()}");
        }
    }

    [Fact]
    public async Task The_view_only_address_needs_a_token_but_does_not_follow_from_it()
    {
        var token = new AccessToken(Secret, "the test");
        using DashboardServer one = Serve(token), other = Serve(token), open = Serve();
        Assert.Null(open.AudienceUrl);
        string path = new Uri(one.AudienceUrl!).AbsolutePath;
        Assert.Equal(HttpStatusCode.OK, await Ask(one.Url + path));
        Assert.Equal(HttpStatusCode.NotFound, await Ask(other.Url + path));
    }

    [Fact]
    public async Task A_full_audience_leaves_room_for_the_operator()
    {
        using DashboardServer server = Serve(new AccessToken(Secret, "the test"));
        string events = $"{server.AudienceUrl}/events";
        Stream[] watchers = await Task.WhenAll(
            Enumerable.Range(0, Audience.MostWatchers).Select(_ => client.GetStreamAsync(events)));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await Ask(events));
        Assert.Equal(HttpStatusCode.NoContent, await Ask("/control", "{}", ("Authorization", $"Bearer {Secret}")));
        Array.ForEach(watchers, watcher => watcher.Dispose());
        Running.Await(() => Ask(events).Result == HttpStatusCode.OK, () => "No watcher's place was given back.");
    }

    [Theory]
    [InlineData("http://0.0.0.0:5580", "http://192.0.2.7:5580")]
    [InlineData("https://[::]:5580", "https://192.0.2.7:5580")]
    [InlineData("http://127.0.0.1:81", "http://127.0.0.1:81")]
    public void The_view_only_address_names_a_host_in_place_of_a_wildcard(string listening, string expected) =>
        Assert.StartsWith(
            $"{expected}/watch/",
            new Audience(_ => Task.CompletedTask).UrlAt(listening, () => [IPAddress.Parse("192.0.2.7")]));

    [Fact]
    public async Task Controls_obey_the_page_and_no_other_site()
    {
        using DashboardServer server = Serve();
        const string Off = """{"node":2,"on":false}""";
        Assert.Equal(HttpStatusCode.Forbidden, await Ask("/control", Off, ("Origin", "http://other.invalid")));
        Assert.Equal(HttpStatusCode.Forbidden, await Ask("/control", Off, ("Origin", "null")));
        Assert.Equal(HttpStatusCode.Forbidden, await Ask("/control", Off, ("Host", "other.invalid")));
        Assert.Equal(
            HttpStatusCode.BadRequest, (await client.PostAsync("/control", new StringContent(Off))).StatusCode);
        Assert.True(controls.View.Nodes[1].On);
        Assert.Equal(HttpStatusCode.NoContent, await Ask("/control", Off, ("Origin", server.Url)));
        Assert.False(controls.View.Nodes[1].On);
    }

    [Fact]
    public async Task A_bad_control_request_changes_nothing()
    {
        using DashboardServer server = Serve();
        ControlsView before = controls.View;
        string[] requests =
        [
            "", "null", "[]", "{", """{"snr":3}""", """{"snrDb":1e999}""", """{"snrDb":"3"}""", """{"snrDb":99}""",
            """{"snrDb":3,"mode":"loud"}""", """{"on":false}""", """{"node":3,"on":false}""",
            """{"node":1,"reading":4}""", """{"people":8}""", """{"people":-1}""", """{"people":1.5}""",
        ];
        foreach (string request in requests)
            Assert.Equal((request, HttpStatusCode.BadRequest), (request, await Ask("/control", request)));
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, await Ask("/control", new string(' ', 2000)));
        Assert.Same(before, controls.View);
    }

    [Fact]
    public void A_measured_channel_has_no_control_for_people()
    {
        var trace = new TraceSummary("hall.npz", null, 4, 2, 20e6, 50e-9, Motion.Of(2));
        var measured = new DemoControls(run.Plan.Job with { TrueConditions = new Conditions { Trace = trace } });
        Assert.Null(measured.View.Crowd);
        Assert.Throws<VecComp.Common.InputException>(() => measured.Apply(new(null, 1, null, null, null, null, null)));
    }

    [Fact]
    public async Task Health_and_metrics_follow_a_run_while_a_browser_reads_nothing()
    {
        using DashboardServer server = Serve();
        using var stuck = new TcpClient { ReceiveBufferSize = 1 };
        await stuck.ConnectAsync(IPAddress.Loopback, client.BaseAddress!.Port);
        await stuck.GetStream().WriteAsync("GET /events HTTP/1.1\r\nHost: localhost\r\n\r\n"u8.ToArray());
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await Ask("/health"));

        run.Run();
        string metrics = "";
        Running.Await(
            () => (metrics = client.GetStringAsync("/metrics").Result).Contains($"rows_total{{status=\"ok\"}} {Rows}\n")
                && metrics.Contains("veccomp_problems 0\n"),
            () => metrics);
        Assert.Contains("veccomp_node_present{node=\"we\\\"st\"} 1\n", metrics);
        Assert.All(
            metrics.TrimEnd().Split('\n'),
            line => Assert.Matches("""^(# (HELP|TYPE) \w+ .+|\w+(\{\w+="([^"\\]|\\.)*"\})? [-+\d.E]+)$""", line));
        Assert.Equal("ok", (await client.GetFromJsonAsync<Health>("/health"))!.Status);
    }

    [Fact]
    public void Another_address_than_loopback_is_refused_without_a_token() =>
        Assert.Contains("needs a token", Assert.Throws<VecComp.Common.InputException>(() =>
        {
            var command = new System.CommandLine.Command("run");
            new DashboardFlag(command).Read(command.Parse("--dashboard 0.0.0.0"), token: null);
        }).Message);

    public void Dispose() => client.Dispose();

    private DashboardServer Serve(AccessToken? token = null)
    {
        var address = new ServerAddress(new IPEndPoint(IPAddress.Loopback, 0), "--dashboard");
        var server = new DashboardServer(address, token, run.Observer, controls);
        client.BaseAddress = new Uri(server.Url);
        return server;
    }

    private async Task<HttpStatusCode> Ask(string path, string? json = null, (string Name, string Value)? header = null)
    {
        using var request = new HttpRequestMessage(json is null ? HttpMethod.Get : HttpMethod.Post, path);
        request.Content = json is null ? null : new StringContent(json, Encoding.UTF8, "application/json");
        if (header is var (name, value))
            request.Headers.TryAddWithoutValidation(name, value);
        using HttpResponseMessage response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        return response.StatusCode;
    }

    private sealed record Health(string Status);
}
