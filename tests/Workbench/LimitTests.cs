using VecComp.Tests.Support;

namespace VecComp.Tests.Workbench;

/// <summary>The real program, with a heap of 1 GB and a few seconds of processor time.</summary>
public sealed class LimitTests : IDisposable
{
    private readonly Scratch folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(1025, "", "limit of 1024")]
    [InlineData(16_385, "", "limit of 16,384 columns")]
    [InlineData(600_000, "", "limit of 1,048,576 characters")]
    [InlineData(2, "--rx 1025", "from 1 to 1024")]
    [InlineData(2, "--delay-spread 5us", "from 0 to 4.166 us")]
    [InlineData(2, "--tx 9", "from 1 to 8")]
    [InlineData(2, "--levels 65537", "from 2 to 65536")]
    [InlineData(64, "--rx 1024", "at most --rx 256")]
    [InlineData(1024, "--tx 8", "this process may use 1,024 MB")]
    [InlineData(1024, "--front-end loopback", "--front-end memory")]
    public void A_job_beyond_a_limit_is_refused_before_its_readings_are_read(int nodes, string flags, string words)
    {
        string row = string.Join(',', Enumerable.Repeat(1, nodes)) + "\n";
        folder.Write("in.csv", $"{row}{row}word{row}");
        Simulate($"--functions mean {flags}").AssertRefused(words);
    }

    [Fact]
    public void A_formula_or_a_job_file_that_nests_too_deep_is_refused()
    {
        folder.Write("in.csv", "1,2\n");
        folder.Write("deep.toml", $"functions = {new string('[', 100_000)}");
        Simulate($"--functions {new string('(', 2000)}s1{new string(')', 2000)}").AssertRefused("more than 32 deep");
        Simulate("deep.toml").AssertRefused("limit of 16");
    }

    [Fact]
    public void Memory_that_runs_out_unforeseen_ends_the_run_in_one_line()
    {
        folder.Write("in.csv", "1,2\n");
        folder.Write("A.csv", string.Concat(Enumerable.Repeat("1,2\n", 500_000)));
        Outcome outcome = Simulate("--functions affine(A.csv)", heapBytes: 12 << 20);
        Assert.Equal(1, outcome.Status);
        Assert.Matches(@"\Aerror: out of memory: this process may use 12 MB\..*\n\z", outcome.Error);
    }

    [Fact]
    public void A_live_demo_that_would_not_fit_in_memory_is_refused() =>
        Run("demo --live --dashboard 0 --nodes 1024").AssertRefused("this process may use 1,024 MB");

    private Outcome Simulate(string flags, int heapBytes = 1 << 30) =>
        Run($"simulate --input in.csv {flags}", heapBytes);

    private Outcome Run(string line, int heapBytes = 1 << 30) => Programs.Run(
        folder,
        "sh",
        [
            "-c", $"ulimit -t 5; DOTNET_GCHeapHardLimit={heapBytes:x} exec \"$0\" \"$@\"", Programs.PathOf("veccomp"),
            .. line.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);
}
