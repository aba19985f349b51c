using VecComp.Common;
using VecComp.Files.Settings;
using VecComp.Files.Tables;
using VecComp.Tests.Support;

namespace VecComp.Tests.Files;

public sealed class TextMutationTests : IDisposable
{
    private const string Job = """
        # A job
        frequency = 2.45 GHz
        levels = 16
        functions = ["mean", 'max', 1.5e3, 2020-01-01]
        input = "a\tb.csv"
        world = { snr = -3.5, fading = true }
        [radio.clock]
        source = '''external'''
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Damaged_settings_are_read_or_refused()
    {
        string path = scratch.Write("job.toml", Job);
        Mutations.Check(path, () => Visit(SettingsFile.Load(path)));
    }

    [Fact]
    public void A_damaged_override_is_read_or_refused()
    {
        string path = scratch.Write("flag", "radio.gains=[1, \"2 dB\"]");
        Mutations.Check(path, () =>
        {
            string[] pair = File.ReadAllText(path).Split('=', 2);
            Visit(SettingsFile.Parse(Job, "job.toml").Override(pair[0], pair[^1], "--set"));
        });
    }

    [Fact]
    public void A_damaged_number_table_is_rectangular_and_finite_or_refused()
    {
        string path = scratch.Write("table.csv", "name;a;b\nx;1,5;2\ny;\"3\";-4e2\n");
        Mutations.Check(path, () =>
        {
            double[][] rows = NumberTable.Read(path);
            Assert.All(rows, row => Assert.True(row.Length == rows[0].Length && row.All(double.IsFinite)));
        });
    }

    private static void Visit(SettingsFile settings)
    {
        foreach (string key in settings.Keys)
        {
            Action[] getters =
            [
                () => settings.Number(key, "Hz"), () => settings.Integer(key), () => settings.Flag(key),
                () => settings.List(key), () => settings.ResolvePath(key), () => Visit(settings.Table(key)!),
            ];
            Assert.All(getters, getter => Assert.True(Xunit.Record.Exception(getter) is null or InputException));
        }
        settings.RejectUnknown(["frequency", "levels", "functions", "input", "world", "radio"]);
    }
}
