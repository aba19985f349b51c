using VecComp.Radio;
using VecComp.Radio.Splitting;
using VecComp.Simd;

namespace VecComp.Tests.Radio.Splitting;

/// <summary>One thread plays both parts, by polling, over a radio that always has samples.</summary>
public sealed class RadioSplitterTests : IDisposable
{
    private const int Block = 4096;

    private readonly List<CountingRadio> devices = [];
    private readonly SampleBlock heard = new(1, Block);
    private readonly RadioSplitter splitter;
    private readonly IRadio east;
    private readonly IRadio west;

    /// <summary>Both parts begin having read the first block.</summary>
    public RadioSplitterTests()
    {
        splitter = new RadioSplitter(
            () =>
            {
                devices.Add(new CountingRadio());
                return devices[^1];
            },
            parts: 2);
        (east, west) = (splitter.Open(0), splitter.Open(1));
        Poll(east);
        Poll(west);
    }

    private CountingRadio Device => devices[^1];

    public void Dispose()
    {
        east.Dispose();
        west.Dispose();
    }

    [Fact]
    public void Each_part_reads_its_own_channel_and_neither_runs_ahead()
    {
        Assert.Equal(new Iq16(Block - 1, 1), heard[0][^1]);
        Assert.Equal(0, Poll(east).Count);
        Assert.Equal((new Received(Block, Block), new Iq16(Block, 1)), (Poll(west), heard[0][0]));
        Assert.Equal(0, Poll(west).Count);
        Assert.Equal((new Received(Block, Block), new Iq16(Block, 0)), (Poll(east), heard[0][0]));
    }

    [Fact]
    public void The_device_skips_only_what_no_part_wants()
    {
        east.SkipTo(30_000);
        west.SkipTo(20_000);
        Poll(east);
        Assert.Equal(20_000, Poll(west).StartSample);
        Poll(west);
        Poll(west);
        Assert.Equal(new Received(30_000, 20_000 + (3 * Block) - 30_000), Poll(east));
    }

    [Fact]
    public void Overlapping_bursts_go_as_one_as_soon_as_both_are_known()
    {
        Send(west, 50_003, 5);
        Assert.Empty(Device.Sent);
        Send(east, 50_000, 4);
        Assert.Equal(["50000: ####.... ...#####"], Device.Sent);
    }

    [Fact]
    public void A_part_that_finds_the_beacon_one_read_later_is_still_merged()
    {
        Send(east, 50_000, 2);
        east.SkipTo(50_002);
        Poll(east);
        Assert.InRange(Poll(west).Count, 1, 1024);
        Send(west, 50_001, 2);
        Assert.Equal(["50000: ##. .##"], Device.Sent);
    }

    [Fact]
    public void Ranging_bursts_go_in_order_of_time_whichever_is_given_first()
    {
        Send(west, 60_000, 2);
        Send(east, 50_000, 2);
        west.SkipTo(60_002);
        east.SkipTo(50_002);
        Poll(west);
        Poll(east);
        Assert.Equal(["50000: ## ..", "60000: .. ##"], Device.Sent);
    }

    [Fact]
    public void Bursts_that_are_queued_ahead_are_merged_in_pairs()
    {
        foreach (IRadio part in (IRadio[])[east, west])
        {
            Send(part, 50_000, 1);
            Send(part, 60_000, 2);
        }
        Assert.Equal(["50000: # #", "60000: ## ##"], Device.Sent);
    }

    [Fact]
    public void A_silent_part_holds_a_burst_only_briefly_and_is_then_too_late_to_join_it()
    {
        Send(east, 50_000, 2);
        foreach (IRadio part in (IRadio[])[east, west, east, west, east])
            Poll(part);
        Assert.Equal(["50000: ## .."], Device.Sent);
        Send(west, 50_001, 2);
        Assert.Equal((0, 1), (east.TakeFaults().LateBursts, west.TakeFaults().LateBursts));
    }

    [Fact]
    public void Each_part_hears_once_of_the_devices_faults_and_of_a_new_gain()
    {
        (Device.Faults, Device.GainSteps) = (new RadioFaults(0, 0, 1), 1);
        IRadio[] calls = [east, west, east, west];
        Assert.Equal([1, 1, 0, 0], calls.Select(part => part.TakeFaults().Overflows).ToArray());
        Assert.Equal([true, true, false, false], calls.Select(part => part.AdjustGain(0, 1)).ToArray());
    }

    [Fact]
    public void A_part_that_closes_sends_nothing_more_and_the_last_closes_the_device()
    {
        Send(east, 50_000, 2);
        east.Dispose();
        Send(west, 50_000, 1);
        Assert.Equal(["50000: . #"], Device.Sent);
        Assert.Equal((Block, false), (Poll(west).Count, Device.Closed));
        west.Dispose();
        using IRadio again = splitter.Open(0);
        Assert.Equal([true, false], devices.Select(device => device.Closed));
    }

    private static void Send(IRadio part, long start, int count)
    {
        var burst = new SampleBlock(1, count);
        burst[0].Fill(new Iq16(1, 1));
        part.Transmit(burst, count, start);
    }

    private Received Poll(IRadio part) => part.Read(heard, 0, Block, TimeSpan.Zero);

    /// <summary>Each sample holds its number and its channel. A burst is noted as a picture of each channel.</summary>
    private sealed class CountingRadio : IRadio
    {
        private long next;

        public List<string> Sent { get; } = [];

        public RadioFaults Faults { get; set; }

        public int GainSteps { get; set; }

        public bool Closed { get; private set; }

        public int Channels => 2;

        public double SampleRateHz => 7.68e6;

        public double FrequencyHz => 2.45e9;

        public Received Read(SampleBlock destination, int offset, int count, TimeSpan timeout)
        {
            for (int n = 0; n < Channels * count; n++)
                destination[n / count][offset + (n % count)] = new((short)(next + (n % count)), (short)(n / count));
            next += count;
            return new Received(next - count, count);
        }

        public void SkipTo(long sample) => next = Math.Max(next, sample);

        public void Transmit(SampleBlock burst, int count, long startSample)
        {
            Sent.Add($"{startSample}: {Picture(0)} {Picture(1)}");

            string Picture(int channel) =>
                string.Concat(burst[channel][..count].ToArray().Select(sample => sample == default ? '.' : '#'));
        }

        public RadioFaults TakeFaults()
        {
            (RadioFaults faults, Faults) = (Faults, default);
            return faults;
        }

        public bool AdjustGain(long startSample, int count) => GainSteps-- > 0;

        public void Dispose() => Closed = true;
    }
}
