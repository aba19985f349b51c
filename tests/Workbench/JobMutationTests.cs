using VecComp.Coding;
using VecComp.Coding.Functions;
using VecComp.Common;
using VecComp.Files.Settings;
using VecComp.Link.Jobs;
using VecComp.Link.Planning;
using VecComp.Protocol.Access;
using VecComp.Tests.Support;
using VecComp.Workbench.Simulate;
using VecComp.Workbench.Sweep;

namespace VecComp.Tests.Workbench;

/// <summary>What gives meaning to text that the readers of tables and settings have accepted.</summary>
public sealed class JobMutationTests : IDisposable
{
    /// <summary>Each key at the ends of what it allows, where that costs little.</summary>
    private static readonly string[] Extremes =
    [
        "nodes=1|3", "functions=mean|max,variance|product|geomean|count(>0)|s1/s1|histogram", "levels=2|3|1024|65536",
        "range=0:1e-90|-1e100:1e100|-1:0", "mode=paper|mmse|aligned", "coding=histogram|pam|qam", "rx=1|3", "tx=1|8",
        "streams=1|3", "spread=1|2|208", "target=1e-9|0.5|quantiser", "beamformer=gaussian", "frame_symbols=1|1024",
        "snr=-60|100", "channel=awgn|flat|tdl-e", "clocks=ideal|shared", "doppler=2000", "delay_spread=0",
        "path_loss=200", "node_correlation=0.99", "rx_correlation=0.99", "sample_rate=1e5|2e7", "frequency=1e6|1e11",
        "seed=0|-1",
    ];

    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_damaged_job_is_read_or_refused() => Mutations.CheckText(
        "input = 'in.csv'\nfunctions = 'mean,y=count(>2)'\nnodes = 3\nrange = '-1:5'\nlevels = 8\nrx = 2\n" +
        "spread = 2\n" +
        "target = 1e-3\npatience = '2 s'\npath_loss = [0, 3]\nsample_rate = 7.68e6\nseed = 5\nrecord = 'run'\n",
        text =>
        {
            var settings = SettingsFile.Parse(text, "job.toml");
            SimulationSettings.Read(settings, null);
            CodingRequest coding = Job.Read(settings).Coding;
            FunctionSpecs.Parse(coding.Functions, Alphabet.Checked(coding.Nodes, coding.Quantiser), folder.Folder);
        });

    [Fact]
    public void A_job_of_extreme_settings_gives_every_row_or_is_refused() => Mutations.Check(
        random =>
        {
            string Any(string[] values) => values[random.NextInt(values.Length)];
            string keys = string.Join(' ', Extremes.Where(_ => random.NextInt(5) == 0).Select(key => key.Split('='))
                .Select(key => $"{key[0]}={Any(key[1].Split('|'))}"));
            Plan plan = Jobs.Plan($"nodes=2 functions=sum rx=2 tx=1 {keys}", rows: 2);
            Assert.Equal(2, Jobs.Memory(plan, Jobs.Clustered(plan.Job.Nodes, 2)).Run(null, default).Score.Rows);
        },
        error => error is InputException,
        thinning: 20);

    [Theory]
    [InlineData("affine", "name,s2,s1,b\nfirst,1.5,-2,3\nsecond,0,4e2,1\n")]
    [InlineData("convolution", "tap\n1\n0.5\n-2\n")]
    [InlineData("table", "0,0,1\n0,1,2.5\n1,1,-3\n")]
    public void A_damaged_file_of_a_function_is_read_or_refused(string function, string text) => Mutations.Check(
        folder.Write("f.csv", text),
        () => FunctionSpecs.Parse([$"{function}(f.csv)"], new Alphabet(2, new Quantiser(0, 1, 2)), folder.Folder)[0]
            .OfLevels([0, 1]));

    [Theory]
    [InlineData("snr=-10..30:5,40")]
    [InlineData("nodes=2..128:x2")]
    public void A_damaged_axis_of_a_sweep_is_read_or_refused(string axis) =>
        Mutations.CheckText(axis, text => SweepAxis.Parse(text, ["snr", "nodes"]).Numbers());

    [Fact]
    public void A_damaged_shard_is_read_or_refused() =>
        Mutations.CheckText("2/18", text => Shard.Parse(text).JobsOf(3));

    [Fact]
    public void A_damaged_outcome_of_a_sweep_is_tabled_or_run_again()
    {
        var grid = new Grid([new SweepAxis("snr", ["10"])]);
        string path = folder.Write(
            "job.json",
            """{"version":1,"outcome":"done","message":"","report":{"rows":4,"ok_rows":3,"air":{"a":0}}}""");
        Mutations.Check(
            path, () => new SweepTable(grid, [JobOutcome.Load(path) ?? throw new InputException("again")]).ToCsv());
    }

    [Fact]
    public void A_damaged_token_file_is_read_or_refused()
    {
        string path = folder.Write("token", "0123456789abcdef0123456789abcdef\n");
        Mutations.Check(path, () => AccessToken.Find(path));
    }
}
