using VecComp.Radio;
using VecComp.Simd;
using static VecComp.Tests.Support.RadioBench;

namespace VecComp.Tests.Radio.Soapy;

/// <summary>A round as the link plays it: a beacon, and a node's burst 5 ms after the node heard it.</summary>
internal static class Exchange
{
    private const int BeaconSamples = 2304;
    private const int Turnaround = 5 * Millisecond;

    /// <summary>With ideal clocks, the computation point's receiver lags by less than this.</summary>
    private const int MostDelay = 100;

    /// <summary>Asserts that the burst arrives whole and on time, and that nothing follows it.</summary>
    /// <returns>Its power as it arrives, in dBFS.</returns>
    public static double AssertAnswered(IRadio cp, IRadio node, int length, int antenna = 0)
    {
        SampleBlock burst = Burst(node.Channels, length, seed: 2), sent = new(node.Channels, length);
        burst[0].CopyTo(sent[antenna]);
        using var stop = new CancellationTokenSource();
        bool answered = false, listening = false;
        Task task = Listen(node, (block, read) =>
        {
            Volatile.Write(ref listening, true);
            int onset = Onset(block[0][..read.Count]);
            if (onset >= 0 && !answered)
            {
                answered = true;
                node.Transmit(sent, length, read.StartSample + onset + Turnaround);
            }
        }, stop.Token);

        SampleBlock heard;
        try
        {
            long present = Present(cp);
            while (!Volatile.Read(ref listening) && !task.IsCompleted)
                present = Present(cp);
            cp.Transmit(Burst(cp.Channels, BeaconSamples, seed: 1), BeaconSamples, present + (2 * Millisecond));
            heard = Capture(cp, present + (2 * Millisecond) + Turnaround, length + Millisecond);
        }
        finally
        {
            stop.Cancel();
            task.GetAwaiter().GetResult();
        }

        (int lag, double match) = Find(burst[0], heard[0]);
        Assert.InRange(match, 0.999, 1);
        Assert.InRange(lag, 0, MostDelay);
        Assert.InRange(PowerDb(heard[0][(length + (2 * MostDelay))..]), -80, -60);
        Assert.Equal(default, cp.TakeFaults());
        Assert.Equal(default, node.TakeFaults());
        return PowerDb(heard[0].Slice(lag, length));
    }

    private static int Onset(ReadOnlySpan<Iq16> samples)
    {
        for (int n = 0; n < samples.Length; n++)
        {
            if (Math.Abs(samples[n].I) + Math.Abs(samples[n].Q) > 2000)
                return n;
        }
        return -1;
    }
}
