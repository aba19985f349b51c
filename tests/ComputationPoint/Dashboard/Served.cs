using System.Net;
using VecComp.ComputationPoint.Dashboard;
using VecComp.Tests.Support;

namespace VecComp.Tests.ComputationPoint.Dashboard;

/// <summary>The dashboard of a running program.</summary>
internal static class Served
{
    public const string Secret = "a-token-for-this-test";

    public static readonly string[] Paths =
        ["/", "/present", "/main.js", "/events", "/health", "/metrics", "/control"];

    public static string UrlOf(Running program) => program.AwaitLog(DashboardServer.Announcement).Split(' ')[^1];

    public static string AudienceUrlOf(Running demo) => demo.AwaitLog(Audience.Announcement).Split(' ')[^1];

    public static string WithToken(string url) => url.Replace("//", $"//anyone:{Secret}@");

    /// <summary>The live demo, with the token.</summary>
    public static Running Demo(Scratch folder, string flags = "")
    {
        folder.Write("token", Secret);
        string[] arguments = $"demo --live --dashboard 0 --token-file token {flags}".TrimEnd().Split();
        return new Running(Programs.Start(folder, Programs.PathOf("veccomp"), arguments));
    }

    public static async Task AssertClosedWithoutToken(Running program)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        foreach (string url in Paths.Select(path => UrlOf(program) + path))
        {
            Assert.Equal(HttpStatusCode.Unauthorized, (await client.GetAsync(url)).StatusCode);
            Assert.Equal(HttpStatusCode.Unauthorized, (await client.PostAsync(url, null)).StatusCode);
        }
    }
}
