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
        folder.Write("token", Secret);
        using var demo = new Running(
            Programs.Start(folder, Programs.PathOf("veccomp"), "demo --live --dashboard 0 --token-file token".Split()));
        await AssertClosedWithoutToken(demo);
        browser.Open(UrlOf(demo).Replace("//", $"//anyone:{Secret}@"));
        browser.Await("#answer-row", "12 nodes");
        browser.Await("#verdict", "All is well");

        // No thermometer ever reads as little as the range's lowest value.
        const string Min = "#answers li:nth-child(3)";
        browser.Element($"{Third} input").SendKeys(Keys.Home);
        browser.Await(Min, "min15✓ true: 15");

        browser.Element($"{Third} [role=switch]").Click();
        browser.Await("#findings", "bay3 is absent");
        browser.Await("#answer-row", "11 nodes");
        Assert.Contains("absent", browser.Text(Third));
        Assert.Matches(@"^min(1[6-9]|2\d)✓ true: \1$", browser.Text(Min));

        browser.Element($"{Third} [role=switch]").Click();
        browser.Await(Min, "min15✓ true: 15");
        browser.Element("#mode").SendKeys("mmse");
        browser.Await("#link", "mmse");
        browser.Await("#verdict", "All is well");

        // Each press takes 5 dB from the 25, which leaves one digit before the point.
        browser.Element("#snr").SendKeys(string.Concat(Enumerable.Repeat(Keys.PageDown, 4)));
        Running.Await(() => browser.Text($"{Third} [data-label='Beacon SNR']") is [_, '.', ..], demo.ToString);
        Assert.Empty(browser.Complaints());

        demo.Signal("TERM");
        Assert.DoesNotContain(Secret, demo.AwaitEnd().AssertCompleted().Error);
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
}
