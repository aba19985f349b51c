using VecComp.Common;
using VecComp.Dsp.Estimation;
using VecComp.Files.Readings;
using VecComp.Files.Results;
using VecComp.Link.Mac;
using VecComp.Link.Planning;
using VecComp.Link.Receiver;
using VecComp.Radio;
using VecComp.Simd;
using VecComp.Simulator;
using VecComp.Tests.Support;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.Tests.Transceiver.ComputationPoint;

public class StreamingTests
{
    private const int Frames = 40;

    [Fact]
    public void A_host_that_receives_slowly_in_real_time_grants_fewer_frames_and_loses_none()
    {
        using var rig = new Rig(Pace.RealTime) { Delay = TimeSpan.FromMilliseconds(20) };
        rig.Run();
        Assert.Equal(Enumerable.Repeat(false, Frames), rig.Lost);
    }

    [Fact]
    public void A_slow_host_loses_nothing_in_virtual_time_and_lets_none_of_it_pass()
    {
        using Rig quick = new(Pace.Virtual), slow = new(Pace.Virtual) { Delay = TimeSpan.FromMilliseconds(20) };
        quick.Run();
        slow.Run();
        Assert.Equal(Enumerable.Repeat(false, Frames), slow.Lost);
        Assert.Equal(quick.Starts, slow.Starts);
    }

    [Fact]
    public void A_real_radio_is_read_while_the_nodes_are_waited_for()
    {
        using var rig = new Rig(Pace.RealTime);
        rig.BeforeGrants = () =>
        {
            int before = rig.Reads;
            Assert.True(SpinWait.SpinUntil(() => rig.Reads > before, TimeSpan.FromMinutes(1)));
        };
        rig.Run();
        Assert.Single(rig.RadioThreads);
    }

    [Fact]
    public void A_stopped_run_has_delivered_every_row_that_the_nodes_were_told_to_let_go_of()
    {
        using var stop = new CancellationTokenSource();
        using var rig = new Rig(Pace.RealTime);
        rig.BeforeGrants = () => stop.CancelAfter(rig.Lost.Count >= 10 ? 0 : Timeout.Infinite);
        Assert.ThrowsAny<OperationCanceledException>(() => rig.Run(stop.Token));
        Assert.Equal(rig.Runner.Scheduler.Row, rig.Rows);
        Assert.InRange(rig.Lost.Count, 10, Frames - 1);
    }

    [Theory]
    [InlineData("RealTime")]
    [InlineData("Virtual")]
    public void A_radio_that_fails_ends_the_run_with_its_own_message(string pace)
    {
        using var rig = new Rig(Enum.Parse<Pace>(pace)) { UnplugAtRound = 5 };
        Assert.Equal("unplugged", Assert.Throws<RunException>(() => rig.Run()).Message);
    }

    /// <summary>
    /// A testbed in memory, with a hand on the runner's radio, control plane, workers and results.
    /// </summary>
    private sealed class Rig : IRadio, IInstantControlPlane, IChannelOracle, IResultSink
    {
        private readonly double[][] readings;
        private readonly MemoryTestbed testbed;
        private readonly Lock world = new();
        private int reads;

        public Rig(Pace pace)
        {
            Plan plan = Jobs.Plan(
                "nodes=3 mode=mmse streams=1 spread=2 snr=35 frame_symbols=4 clocks=shared sample_rate=1e6");
            readings = Jobs.Clustered(3, Frames * plan.Link.RowsPerFrame(plan.Format));
            testbed =
                new MemoryTestbed(plan.Link, MemoryRun.WorldFor(plan), new ReadingsTable(plan.Job.NodeNames, readings));
            Runner = new RoundRunner(plan, this, this, this, pace);
        }

        public RoundRunner Runner { get; }

        public TimeSpan Delay { get; init; }

        public int UnplugAtRound { get; init; } = int.MaxValue;

        public Action? BeforeGrants { get; set; }

        public int DataRounds { get; private set; }

        public int Rows { get; private set; }

        public int Reads => Volatile.Read(ref reads);

        public List<bool> Lost { get; } = [];

        public List<long?> Starts { get; } = [];

        public HashSet<int> RadioThreads { get; } = [];

        public int Channels => testbed.Radio.Channels;

        public double SampleRateHz => testbed.Radio.SampleRateHz;

        public double FrequencyHz => testbed.Radio.FrequencyHz;

        public void Run(CancellationToken cancel = default)
        {
            Runner.Run([this], cancel);
            Assert.Equal(readings.Length, Rows);
        }

        public void Accept(Reception reception)
        {
            Assert.Equal(Rows, reception.Round.FirstRow);
            bool lost = reception.StatusOf(0) == RowStatus.Lost;
            double[] values = new double[4];
            for (int row = 0; row < reception.Round.Rows; row++, Rows++)
            {
                reception.CopyValues(row, values);
                Assert.Equal(lost ? RowStatus.Lost : RowStatus.Ok, reception.StatusOf(row));
                Assert.True(lost || Jobs.IsExact(readings[Rows], values, reception.Rows.Nodes[row]));
            }
            Lost.Add(lost);
            Starts.Add(reception.Capture?.StartSample);
        }

        public IReadOnlyList<StatusReport?> Exchange(IReadOnlyList<Grant> grants, CancellationToken cancel)
        {
            BeforeGrants?.Invoke();
            DataRounds += grants[0].Kind == GrantKind.Data ? 1 : 0;
            lock (world)
                return testbed.Exchange(grants, cancel);
        }

        public void Tell(long windowSample, ChannelState state) => Thread.Sleep(Delay);

        public Received Read(SampleBlock destination, int offset, int count, TimeSpan timeout)
        {
            RadioThreads.Add(Environment.CurrentManagedThreadId);
            Interlocked.Increment(ref reads);
            lock (world)
            {
                return DataRounds < UnplugAtRound
                    ? testbed.Radio.Read(destination, offset, count, timeout)
                    : throw new RunException("unplugged");
            }
        }

        public void SkipTo(long sample) => testbed.Radio.SkipTo(sample);

        public void Transmit(SampleBlock burst, int count, long startSample)
        {
            RadioThreads.Add(Environment.CurrentManagedThreadId);
            testbed.Radio.Transmit(burst, count, startSample);
        }

        public RadioFaults TakeFaults() => testbed.Radio.TakeFaults();

        public void Dispose() => testbed.Radio.Dispose();
    }
}
