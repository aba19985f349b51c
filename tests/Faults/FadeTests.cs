using VecComp.Files.Readings;
using VecComp.Link.Receiver;
using VecComp.Simulator;
using VecComp.Tests.Support;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.Tests.Faults;

/// <summary>What the computation point settles on while the link is bad must not outlast that.</summary>
public class FadeTests
{
    private const int FadedFrames = 8;

    [Theory]
    [InlineData("mode=aligned streams=1 spread=1", 24)]
    [InlineData("mode=aligned streams=1 spread=2", 26)]
    [InlineData("mode=mmse", 34)]
    public void A_run_that_begins_in_a_deep_fade_is_whole_within_ten_frames_of_its_end(string keys, double lossDb)
    {
        var plan = Jobs.Plan($"nodes=3 functions=sum frame_symbols=8 {keys}");
        double[][] readings = Jobs.Clustered(3, 24 * plan.Link.RowsPerFrame(plan.Format));
        var testbed =
            new MemoryTestbed(plan.Link, MemoryRun.WorldFor(plan), new ReadingsTable(plan.Job.NodeNames, readings));
        var fade = new Fade(testbed, lossDb);
        new RoundRunner(plan, testbed.Radio, testbed).Run([fade], TestContext.Current.CancellationToken);
        Assert.Contains(fade.Doubtful[..FadedFrames], share => share > 0.5);
        Assert.InRange(fade.Doubtful[(FadedFrames + LiveJob.MostRounds - 2)..].Average(), 0, 0.01);
    }

    private sealed class Fade : IResultSink
    {
        private readonly MemoryTestbed testbed;

        public Fade(MemoryTestbed testbed, double lossDb) =>
            (this.testbed, testbed.World.CommonLossDb) = (testbed, lossDb);

        /// <summary>The share of each frame's rows.</summary>
        public List<double> Doubtful { get; } = [];

        public void Accept(Reception reception)
        {
            Doubtful.Add(reception.UnreliableShare());
            if (Doubtful.Count == FadedFrames)
                testbed.World.CommonLossDb = 0;
        }
    }
}
