using System.Numerics;
using VecComp.Link.Check;

namespace VecComp.Tests.Link.Check;

public class BlockCheckerTests
{
    private const string Histogram = "nodes=6 coding=histogram functions=histogram";

    /// <summary>With the noise at which about one row in 200 is decided wrongly.</summary>
    public static TheoryData<string, double> Codes => new()
    {
        { $"{Histogram} missing=false", 0.034 },
        { $"{Histogram} missing=true", 0.05 },
        { "nodes=6 coding=histogram levels=5 functions=median,mean missing=true", 0.06 },
        { "nodes=6 coding=pam functions=sum missing=false", 0.065 },
        { "nodes=6 coding=pam functions=mean,variance missing=true", 0.055 },
        { "nodes=1000 rx=1 tx=1 mode=aligned coding=qam levels=4096 functions=sum missing=true", 0.05 },
        { "nodes=3 coding=pam functions=formula(s1*s2+s3),sum missing=true", 0.05 },
        { "nodes=3 levels=64 functions=formula(s1*s2+s3),median missing=false", 0.05 },
    };

    [Theory]
    [MemberData(nameof(Codes))]
    public void Blocks_with_a_few_wrong_rows_are_mended(string keys, double noise)
    {
        var bench = new CheckBench(keys);
        CheckOutcome outcome = bench.Send(1600, 25, noise).Receive();
        Assert.InRange(bench.WrongBefore, 1, 40);
        Assert.InRange(outcome.Failed, 0, 1);
        Assert.Equal(0, bench.WrongAndChecked());
    }

    [Theory]
    [MemberData(nameof(Codes))]
    public void An_error_that_looks_clean_fails_its_own_block_alone(string keys, double noise)
    {
        CheckBench bench = new CheckBench(keys).Send(100, 3, noise / 10).Forge(40);
        Assert.Equal(1, bench.Receive().Failed);
        Assert.Equal(Enumerable.Range(0, 100).Select(row => row is < 33 or >= 66), bench.Rows.IsChecked[..100]);
    }

    [Fact]
    public void A_frame_passes_in_no_other_round_and_for_no_other_rows()
    {
        CheckBench bench = new CheckBench(Histogram).Send(64, 2);
        Assert.Equal(0, bench.Receive().Failed);
        Assert.Equal(2, bench.Receive(round => round with { Number = round.Number + (1 << 16) }).Failed);
        Assert.Equal(2, bench.Receive(round => round with { FirstRow = 1L << 40 }).Failed);
    }

    /// <summary>
    /// One wrong row passes if its factor is 0 or the weights of its two levels agree: 2/P − 1/P², which is the bound.
    /// With many wrong rows the syndrome is uniform, and so 1/P pass.
    /// </summary>
    [Theory]
    [InlineData(1, (2.0 / 31) - (1.0 / 31 / 31))]
    [InlineData(8, 1.0 / 31)]
    public void With_a_small_modulus_wrong_blocks_pass_as_often_as_theory_says(int wrongRows, double expected)
    {
        const int Frames = 4000;
        var bench = new CheckBench($"{Histogram} nodes=2", check => check with { Modulus = 31, MostCandidates = 1 });
        int passed = 0;
        for (int frame = 0; frame < Frames; frame++)
        {
            bench.Send(16, 1);
            for (int row = 0; row < wrongRows; row++)
                bench.Forge(row);
            passed += 1 - bench.Receive().Failed;
        }
        Assert.Equal(Frames * expected, passed, 3 * Math.Sqrt(Frames * expected));
    }

    /// <summary>No guess covers the forged rows, so each candidate is one more chance of about 1/P.</summary>
    [Fact]
    public void Each_candidate_that_mending_tries_spends_its_share_of_that_chance()
    {
        const int Frames = 1500, Modulus = 251, Candidates = 16;
        var bench = new CheckBench(
            "nodes=40 mode=aligned coding=pam functions=sum missing=false",
            check => check with { Modulus = Modulus, MostCandidates = Candidates });
        int passed = 0;
        for (int frame = 0; frame < Frames; frame++)
            passed += 1 - bench.Send(64, 1, 0.07).Forge(0).Forge(1).Forge(2).Receive().Failed;
        double expected = Frames * (1 - Math.Pow(1 - (1.0 / Modulus), Candidates));
        Assert.Equal(expected, passed, 3 * Math.Sqrt(expected));
    }

    [Fact]
    public void The_real_modulus_is_prime_and_the_whole_budget_stays_under_two_to_the_minus_32()
    {
        var plan = CheckPlan.Repeatable("");
        Assert.DoesNotContain(Enumerable.Range(2, 1 << 24), divisor => plan.Modulus % (ulong)divisor == 0);
        Assert.True(2 * (BigInteger)plan.MostCandidates << 32 < plan.Modulus);
    }

    [Fact]
    public void No_pad_comes_twice_across_nodes_blocks_rounds_runs_or_tokens()
    {
        CheckBench bench = new(Histogram);
        CheckPlan[] runs =
        [
            new(1, false), new(2, false), new CheckPlan(1, true).WithSecret("one"u8),
            new CheckPlan(1, true).WithSecret("two"u8),
        ];
        List<ulong> pads = [];
        foreach (CheckKeys keys in runs.Select(run => new CheckKeys(run, 16)))
        {
            foreach (long round in (long[])[1, 2, 1 + (1 << 16), 1 + (1L << 32)])
            {
                keys.Begin(round, 0, bench.Link.Frame(new(VecComp.Link.Schemes.SchemeList.Mmse, 1, 1), 96, 3));
                pads.AddRange(keys.Factors[..32]);
                for (int node = 0; node < 6; node++)
                    pads.AddRange(keys.Pads(node, 1, 3)[..3]);
            }
        }
        Assert.Distinct(pads);
    }
}
