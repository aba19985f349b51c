using System.Globalization;
using VecComp.Radio.Agc;
using VecComp.Radio.Profiles;

namespace VecComp.Tests.Radio.Agc;

public class AutomaticGainControlTests
{
    /// <param name="bursts">
    /// Peaks in dBFS, each with its clipped share after a slash and its repeats after an x. The gain starts at 38 dB.
    /// </param>
    [Theory]
    [InlineData("-9", 38, 0, "Holding")]
    [InlineData("-3 -21 -3", 38, 0, "Holding")]
    [InlineData("-22", 51, 1, "Acquiring")]
    [InlineData("-50 -35 -20", 68, 2, "Holding")]
    [InlineData("-90x5", 76, 3, "Acquiring")]
    [InlineData("-1", 30, 1, "Acquiring")]
    [InlineData("-9 0/0.001", 29, 1, "Holding")]
    [InlineData("-9 0/0.2", 23, 1, "Holding")]
    [InlineData("0/0.5x5", 0, 3, "Acquiring")]
    [InlineData("-9 -30x15", 38, 0, "Hanging")]
    [InlineData("-9 -30x15 -20 -30x15", 38, 0, "Hanging")]
    [InlineData("-9 -30x7 -22 -30x8", 51, 1, "Holding")]
    [InlineData("-9 -40x31", 53, 1, "Hanging")]
    [InlineData("-9 -30x15 -2", 31, 1, "Holding")]
    public void The_gain_falls_at_once_rises_after_a_hang_and_otherwise_holds(
        string bursts, double gainDb, int changes, string state)
    {
        var agc = new AutomaticGainControl(new Interval(0, 76));
        int changed = bursts.Split(' ').SelectMany(Levels).Count(agc.Update);
        Assert.Equal((gainDb, changes, state), (agc.GainDb, changed, $"{agc.State}"));
    }

    private static IEnumerable<BurstLevel> Levels(string word)
    {
        string[] repeats = word.Split('x');
        string[] parts = $"{repeats[0]}/0".Split('/');
        double[] level = [.. parts.Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        int count = repeats.Length > 1 ? int.Parse(repeats[1], CultureInfo.InvariantCulture) : 1;
        return Enumerable.Repeat(new BurstLevel(level[0], level[1]), count);
    }
}
