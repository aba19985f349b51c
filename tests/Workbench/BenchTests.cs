using System.Text.Json.Nodes;
using VecComp.Files.Settings;
using VecComp.Tests.Support;
using VecComp.Workbench.Bench;

namespace VecComp.Tests.Workbench;

public class BenchTests
{
    [Fact]
    public void The_json_is_of_the_reference_frame_and_its_stages_sum_to_the_chain()
    {
        using var folder = new Scratch();
        JsonNode json = JsonNode.Parse(
            Programs.VecComp(folder, "bench --json --seconds 0.1 --threads 2 --instructions portable")
                .AssertCompleted().Output)!;
        double Figure(string name) => (double)json[name]!;

        // The checks take two symbols beyond the rows' 64.
        Assert.Equal([8, 4, 2, 66], ((string[])["rx", "nodes", "streams", "frame_symbols"]).Select(Figure));
        Assert.Equal("portable", (string?)json["instructions"]);
        Assert.Equal(8 * (66 + 5) * 288, Figure("frame_samples"));
        Assert.InRange(Figure("ok_rows") / Figure("rows"), 0.99, 1);
        double[] stages = [.. json["stages_us"]!.AsObject().Select(stage => (double)stage.Value!)];
        Assert.All(stages.Append(Figure("data_path_msps")), figure => Assert.True(figure > 0));
        Assert.Equal(Figure("frame_us"), stages.Sum(), 1e-6);
    }

    [Fact]
    public void Rates_follow_from_the_times_as_worked_out_by_hand()
    {
        // 8 antennas × 71 symbols × 288 samples = 163,584 samples, in 400 µs; 80 MS/s shared by 8 antennas.
        var speed = new Speed(BenchFrame.Simulate(SettingsFile.Empty, default), 0, [100e-6, 300e-6], 1, 80, 0);
        Assert.Equal(408.96, speed.ChainMsps, 1e-9);
        Assert.Equal(10e6, speed.HighestSampleRateHz);
    }

    [Theory]
    [InlineData("--instructions sse9", "--instructions", "portable")]
    [InlineData("--threads 0", "--threads", "from 1")]
    [InlineData("--seconds NaN", "--seconds", "above 0")]
    [InlineData("--streams 3", "streams", "antennas")]
    public void A_wrong_flag_is_refused_with_the_way_out(string flags, string cause, string wayOut)
    {
        using var folder = new Scratch();
        Programs.VecComp(folder, $"bench {flags}").AssertRefused(cause, wayOut);
    }

    [Fact]
    public void The_environment_chooses_the_instructions()
    {
        using var folder = new Scratch();
        Outcome Bench(string word) => Programs.Run(
            folder, "/usr/bin/env", $"VECCOMP_INSTRUCTIONS={word}", Programs.PathOf("veccomp"), "bench",
            "--seconds=0.1", "--frame-symbols=4");
        Assert.Contains("with portable instructions", Bench("portable").AssertCompleted().Output);
        Bench("mmx").AssertRefused("VECCOMP_INSTRUCTIONS", "portable");
    }
}
