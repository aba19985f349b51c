using OpenQA.Selenium;
using VecComp.Tests.Support;
using static VecComp.Tests.ComputationPoint.Dashboard.Served;

namespace VecComp.Tests.ComputationPoint.Dashboard;

public sealed class PageTests
{
    private const string Max = "#answers li:nth-child(2)";
    private const string Third = "#node-rows tr:nth-child(3)";

    [Fact]
    public async Task A_node_that_is_switched_off_is_reported_absent_and_leaves_the_result()
    {
        using var browser = new Browser();
        using var folder = new Scratch();
        using Running demo = Demo(folder);
        await AssertClosedWithoutToken(demo);
        browser.Open(WithToken(UrlOf(demo)));
        browser.Await("#answer-row", "12 nodes");
        browser.Await("#verdict", "All is well");

        // No thermometer ever reads as little as the range's lowest value.
        const string Min = "#answers li:nth-child(3)";
        browser.Element($"{Third} input").SendKeys(Keys.Home);
        browser.Await(Min, "min15 °C✓ true: 15");

        browser.Element($"{Third} [role=switch]").Click();
        browser.Await("#findings", "bay3 is absent");
        browser.Await("#answer-row", "11 nodes");
        Assert.Contains("absent", browser.Text(Third));
        Assert.Matches(@"^min(1[6-9]|2\d) °C✓ true: \1$", browser.Text(Min));

        browser.Element($"{Third} [role=switch]").Click();
        browser.Await(Min, "min15 °C✓ true: 15");
        browser.Element("#mode").SendKeys("mmse");
        browser.Await("#link", "mmse");
        browser.Await("#channel-source", "pilots");
        browser.Await("#verdict", "All is well");

        // Each press takes 5 dB from the 25, which leaves one digit before the point.
        browser.Element("#snr").SendKeys(string.Concat(Enumerable.Repeat(Keys.PageDown, 4)));
        Running.Await(() => browser.Text($"{Third} [data-label='Beacon']") is [_, '.', ..], demo.ToString);
        browser.Element("#mode").SendKeys("noncoherent");
        browser.Await("#channel-axes", "Mode noncoherent measures none");
        Assert.Empty(browser.Complaints());

        demo.Signal("TERM");
        Assert.DoesNotContain(Secret, demo.AwaitEnd().AssertCompleted().Error);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(50)]
    public void Both_views_are_legible_on_a_projector_and_on_a_phone(int nodes)
    {
        using var browser = new Browser();
        using var folder = new Scratch();
        using Running demo = Demo(folder, $"--nodes {nodes}");

        // The watcher comes first, while the browser has no password to offer.
        string[] urls = [AudienceUrlOf(demo), WithToken(UrlOf(demo)) + "/present", WithToken(UrlOf(demo))];
        foreach ((int view, string url) in urls.Index())
        {
            foreach ((int width, int height) in ((int, int)[])[(1920, 1080), (390, 844)])
            {
                browser.Resize(width, height);
                browser.Open(url);
                browser.Await("#answer-row", $"{nodes} nodes");
                Running.Await(() => browser.Count("#picture .dots") > 2, () => browser.Text("#picture-frames"));
                AssertStoryFits(browser, nodes, width, height, isOperator: view == 2);
                Assert.Equal(view > 0, browser.Element("#people").Displayed);
                Assert.All(
                    ["#quality", "#channels", "#nodes", "#receiver", "#advice", "#airtime"],
                    part => Assert.Equal(view == 2, browser.Element(part).Displayed));
            }
        }

        Assert.Equal(nodes, browser.Count("#node-rows tr"));
        Assert.Equal($"{nodes}", browser.Element("#channel-cells").GetDomAttribute("height"));
        Assert.Matches(@"^EVM \d+\.\d%", browser.Text("#quality-now"));
        Assert.False(browser.Element($"{Third} [role=switch]").Displayed);
        browser.Element($"{Third} .opener button").Click();
        Assert.True(browser.Element($"{Third} [role=switch]").Displayed);
        Assert.Empty(browser.Complaints());
    }

    [Fact]
    public void People_who_enter_the_room_make_auto_change_mode_and_the_audience_sees_it()
    {
        using var browser = new Browser();
        using var folder = new Scratch();
        using Running demo = Demo(folder);
        browser.Open(WithToken(UrlOf(demo)) + "/present");
        browser.Await("#mode-note", "auto has chosen aligned");
        browser.Element("#people").SendKeys(Keys.End);
        browser.Await("#mode-note", "from aligned to reciprocal");
        Assert.Equal(AudienceUrlOf(demo), browser.Text("#audience-url"));

        browser.Open(AudienceUrlOf(demo));
        browser.Await("#mode-note", "reciprocal");
        Assert.All(
            [".crowded", ".mode-reciprocal"], stretch => Assert.NotEqual(0, browser.Count($"#history {stretch}")));
        Assert.Empty(browser.Complaints());
    }

    [Fact]
    public void The_page_of_a_computation_point_shows_names_as_text_and_comes_back_after_a_lost_link()
    {
        const string Name = "<img src=x>";
        using var browser = new Browser();
        using var testbed = new Testbed();
        testbed.Folder.Write("job.toml", File.ReadAllText(testbed.Folder.PathOf("job.toml")).Replace("west", Name));
        testbed.Folder.Write("truth.csv", "a,b\n3,9\n");
        Running cp = testbed.Cp("--dashboard 0 --truth truth.csv");
        using var relay = new Relay { Target = new Uri(UrlOf(cp)).Authority };
        browser.Open($"http://{relay.Address}");
        browser.Await("#verdict", "No node is connected");

        testbed.Node(Testbed.AddressOf(cp), "--input - --name 1").Type("3");
        browser.Await("#findings", $"{Name} is absent");
        testbed.Node(Testbed.AddressOf(cp), "--input - --name 2").Type("9");
        browser.Await(Max, "max9✓ true: 9");
        Assert.Equal((Name, 0), (browser.Text("#node-rows tr:last-child th"), browser.Count("main img")));
        Assert.False(browser.Element("#controls").Displayed);
        Assert.Empty(browser.Complaints());

        (string? target, relay.Target) = (relay.Target, null);
        relay.Cut();
        browser.Await("#verdict", "Not connected");
        relay.Target = target;
        Running.Await(() => browser.Count("body.offline") == 0, () => browser.Text("#verdict"));
    }

    /// <summary>A projector shows the whole page, and the presenter's view on a phone the whole story.</summary>
    private static void AssertStoryFits(Browser browser, int nodes, int width, int height, bool isOperator)
    {
        const string Words = "#senders .name, #senders .value, #answers span, #flow h2, .card > h2, #history .time";
        Assert.Empty(browser.Illegible(Words, leastPixels: width > 1000 && !isOperator ? 15 : 11));
        Assert.Equal(nodes, browser.Count("#senders li"));
        Assert.InRange(browser.Measure("html", "scrollWidth"), 0, width);
        if (width > 1000)
            Assert.InRange(browser.Measure("html", "scrollHeight"), 0, height);
        if (!isOperator)
            Assert.InRange(browser.Measure("#answers", "getBoundingClientRect().bottom"), 0, height);

        Assert.Matches(@"^mean[\d.]+ °C✓", browser.Text("#answers li"));
        Assert.Matches(@"^([1-9][\d,]*)\srows\sok\s\(\1\schecked\)", browser.Text("#totals"));
        Assert.Matches(@"now−\d+ (s|min)", browser.Text("#history"));
    }
}
