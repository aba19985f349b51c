using VecComp.Common;
using VecComp.Radio;
using VecComp.Simd;

namespace VecComp.Tests.Radio;

public class BurstQueueTests
{
    [Theory]
    [InlineData(100, false)]
    [InlineData(3000, true)]
    public void Waiting_bursts_keep_their_samples_and_the_ring_grows_only_if_it_must(int longest, bool grows)
    {
        var random = new SeededRandom(1);
        var queue = new BurstQueue(channels: 2, capacity: 600);
        HashSet<SampleBlock> rings = [];
        for (short number = 0; number < 2000; number++)
        {
            QueuedBurst burst = queue.Enqueue(1 + random.NextInt(longest), startSample: number);
            burst[1].Fill(new Iq16(number, 0));
            rings.Add(burst.Samples);
            for (int kept = 1 + random.NextInt(4); queue.Count > kept; queue.Dequeue())
                Assert.True(queue[0][1].IndexOfAnyExcept(new Iq16((short)queue[0].StartSample, 0)) < 0);
        }
        Assert.Equal(grows, rings.Count > 1);
    }
}
