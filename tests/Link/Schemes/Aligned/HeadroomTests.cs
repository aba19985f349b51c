using VecComp.Common;
using VecComp.Files.Readings;
using VecComp.Files.Results;
using VecComp.Link.Mac;
using VecComp.Link.Planning;
using VecComp.Simulator;
using VecComp.Tests.Support;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.Tests.Link.Schemes.Aligned;

/// <summary>An alarm: one node is always at the top level, whose codeword is 18 dB above the mean.</summary>
public class HeadroomTests
{
    private const string Alarm = "nodes=4 levels=64 functions=count(>62) mode=aligned missing=false";

    [Theory]
    [InlineData("seed=1")]
    [InlineData("seed=2")]
    [InlineData("seed=3")]
    [InlineData("seed=4")]
    [InlineData("seed=5")]
    [InlineData("tx=1 snr=30")]
    public void A_node_with_the_loudest_codeword_keeps_its_weight_in_an_aligned_sum(string keys)
    {
        var run = new AlarmRun(keys, excessDb: 0);
        Assert.InRange(run.ExactAndOk, 5994, 6000);
        Assert.Equal((0, 0), (run.WrongAndOk, run.LimitedBursts));
    }

    [Fact]
    public void A_node_that_must_still_cut_back_says_so_and_all_are_lowered_until_it_need_not()
    {
        var run = new AlarmRun("nodes=1 streams=1 check=off", excessDb: 6);
        Assert.InRange(run.LimitedBursts, 1, 4);
        Assert.Equal((6000, 0), (run.ExactAndOk, run.WrongAndOk));
    }

    [Fact]
    public void Rows_that_a_node_had_to_cut_back_are_never_ok()
    {
        var run = new AlarmRun("nodes=1 streams=1", excessDb: 14);
        Assert.Equal((6, 6000), (run.LimitedBursts, run.Uncertain));
    }

    /// <summary>Its nodes are asked for more power than the computation point meant.</summary>
    private sealed class AlarmRun : IInstantControlPlane
    {
        private readonly MemoryTestbed testbed;
        private readonly double excessDb;

        public AlarmRun(string keys, double excessDb)
        {
            Plan plan = Jobs.Plan($"{Alarm} {keys}", 6000);
            var random = new SeededRandom(plan.Link.Seed);
            double[][] readings = [.. Enumerable.Range(0, 6000)
                .Select(_ => (double[])[63, .. plan.Job.NodeNames.Skip(1).Select(_ => random.NextInt(64))])];
            ReadingsTable Open() => new(plan.Job.NodeNames, readings);
            testbed = new MemoryTestbed(plan.Link, MemoryRun.WorldFor(plan) with { LoadNodes = 4 }, Open());
            this.excessDb = excessDb;
            var score = new Scorecard(plan.Link.Code, Open(), row =>
            {
                bool exact = row.Values[0] == readings[row.Number - 1].Count(reading => reading > 62);
                ExactAndOk += exact && row.Status == RowStatus.Ok ? 1 : 0;
                Uncertain += row.Status == RowStatus.Uncertain ? 1 : 0;
                WrongAndOk += !exact && row.Status == RowStatus.Ok ? 1 : 0;
            });
            new RoundRunner(plan, testbed.Radio, this).Run([score], default);
        }

        public int ExactAndOk { get; private set; }

        public int WrongAndOk { get; private set; }

        public int Uncertain { get; private set; }

        public int LimitedBursts { get; private set; }

        public IReadOnlyList<StatusReport?> Exchange(IReadOnlyList<Grant> grants, CancellationToken cancel)
        {
            IReadOnlyList<StatusReport?> reports = testbed.Exchange(
                [.. grants.Select(grant => grant.Rows > 0 ? grant with { GainDb = grant.GainDb + excessDb } : grant)],
                cancel);
            LimitedBursts += reports.Count(report => report!.PowerLimited);
            return reports;
        }
    }
}
