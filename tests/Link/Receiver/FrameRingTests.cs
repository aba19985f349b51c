using VecComp.Files.Results;
using VecComp.Link.Frames;
using VecComp.Link.Planning;
using VecComp.Link.Receiver;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Receiver;

public class FrameRingTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(5)]
    public void Frames_come_back_in_order_and_as_they_were_live_whoever_receives_them(int workers)
    {
        var run = new Frames("mode=mmse");
        using var ring = new FrameRing(run.Link, workers);
        Frame FrameAt(int place) => run.All[place % run.All.Count];
        for (int added = 0, taken = 0; taken < 200; taken++)
        {
            for (; !ring.IsFull; added++)
                ring.Add(FrameAt(added).Round, added % 7 == 3 ? null : FrameAt(added).Capture);
            Reception reception = ring.Take();
            Assert.Same(FrameAt(taken).Round, reception.Round);
            if (taken % 7 == 3)
                Assert.Equal(RowStatus.Lost, reception.StatusOf(0));
            else
                Assert.Equal(FrameAt(taken).Means, reception.Rows.Values[0][..reception.Rows.Count]);
        }
    }

    [Theory]
    [InlineData("mode=mmse coding=histogram")]
    [InlineData("mode=mmse coding=qam functions=mean,variance")]
    [InlineData("mode=mmse coding=histogram streams=2 spread=1 rx=2")]
    [InlineData("mode=paper rx=32 streams=1")]
    [InlineData("mode=aligned")]
    [InlineData("mode=reciprocal")]
    public void Receiving_allocates_nothing_once_the_buffers_are_made(string keys)
    {
        var run = new Frames(keys);
        using var ring = new FrameRing(run.Link, workers: 0);
        long BytesForAllFrames()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach (Frame frame in run.All)
            {
                ring.Add(frame.Round, frame.Capture);
                ring.Take().UnreliableShare();
            }
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
        Assert.True(BytesForAllFrames() > 0);

        // The count can jump while other tests cause a collection. A real allocation shows in every pass.
        Assert.Contains(0, (long[])[BytesForAllFrames(), BytesForAllFrames(), BytesForAllFrames()]);
    }

    private sealed record Frame(DataRound Round, Capture Capture, double[] Means);

    /// <summary>The frames of a short run that have its planned format.</summary>
    private sealed class Frames : IResultSink
    {
        private readonly Plan plan;

        public Frames(string keys)
        {
            plan = Jobs.Plan($"nodes=4 frame_symbols=6 clocks=shared {keys}");
            (Jobs.Memory(plan, Jobs.Clustered(4, 5 * Link.RowsPerFrame(plan.Format))) with { Sinks = [this] })
                .Run(null, default);
            Assert.NotEmpty(All);
        }

        public LinkPlan Link => plan.Link;

        public List<Frame> All { get; } = [];

        public void Accept(Reception reception)
        {
            if (reception.Round.Format == plan.Format)
            {
                All.Add(new Frame(reception.Round, reception.Capture!.Value.Copy(),
                    reception.Rows.Values[0][..reception.Rows.Count]));
            }
        }
    }
}
