using VecComp.Files.Readings;
using VecComp.Files.Results;
using VecComp.Link.Frames;
using VecComp.Link.Mac;
using VecComp.Link.Planning;
using VecComp.Link.Receiver;
using VecComp.Radio;
using VecComp.Simd;
using VecComp.Simulator;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.Tests.Support;

/// <summary>
/// A testbed in virtual time that is scheduled as in real time. Its control link has a delay, its radios can be made
/// late, and it checks every row that is called ok.
/// </summary>
internal sealed class DelayedTestbed : IRadio, IControlPlane, IResultSink
{
    private readonly double[][] readings;
    private readonly PriorityQueue<Action, (long Sample, int Order)> messages = new();
    private int sent;
    private long now;

    public DelayedTestbed(string keys, int frames)
    {
        Plan = Jobs.Plan($"nodes=3 streams=1 snr=30 sample_rate=1e6 frame_symbols=24 {keys}");
        readings = Jobs.Clustered(3, frames * Plan.Link.RowsPerFrame(Plan.Format));
        Testbed =
            new MemoryTestbed(Plan.Link, MemoryRun.WorldFor(Plan), new ReadingsTable(Plan.Job.NodeNames, readings));
        Runner = new RoundRunner(Plan, this, this, null, Pace.VirtualWithDelays);
    }

    public Plan Plan { get; }

    public MemoryTestbed Testbed { get; }

    public RoundRunner Runner { get; }

    /// <summary>Each way.</summary>
    public double ControlMilliseconds { get; init; }

    public Action? BeforeRead { get; set; }

    public Func<StatusReport, StatusReport?> Reported { get; init; } = report => report;

    /// <summary>In the order of their rows.</summary>
    public List<(long? Start, int Samples, FrameFormat Format, HostFault? Fault)> Frames { get; } = [];

    public int Rows { get; private set; }

    public int RowsNotOk { get; private set; }

    /// <summary>The share of the time that frames fill, in the second half of the run.</summary>
    public double AirShare => Frames[(Frames.Count / 2)..^1].Sum(frame => frame.Samples)
        / (double)(Frames[^1].Start - Frames[Frames.Count / 2].Start)!;

    public int Channels => Testbed.Radio.Channels;

    public double SampleRateHz => Testbed.Radio.SampleRateHz;

    public double FrequencyHz => Testbed.Radio.FrequencyHz;

    public DelayedTestbed Run()
    {
        Runner.Run([this], TestContext.Current.CancellationToken);
        Assert.Equal(readings.Length, Rows);
        return this;
    }

    public void Accept(Reception reception)
    {
        Assert.Equal(Rows, reception.Round.FirstRow);
        double[] values = new double[4];
        for (int row = 0; row < reception.Round.Rows; row++, Rows++)
        {
            reception.CopyValues(row, values);
            if (reception.StatusOf(row) == RowStatus.Ok)
                Assert.True(Jobs.IsExact(readings[Rows], values, reception.Rows.Nodes[row]));
            else
                RowsNotOk++;
        }
        int samples = Plan.Link.Frame(reception.Round).Samples;
        Frames.Add((reception.Capture?.StartSample, samples, reception.Round.Format, reception.Fault));
    }

    public Task<IReadOnlyList<StatusReport?>> ExchangeAsync(IReadOnlyList<Grant> grants, CancellationToken cancel)
    {
        var done = new TaskCompletionSource<IReadOnlyList<StatusReport?>>();
        Later(() =>
        {
            StatusReport?[] reports = [.. Testbed.Exchange(grants, cancel).Select(report => Reported(report!))];
            Later(() => done.SetResult(reports));
        });
        return done.Task;
    }

    public Received Read(SampleBlock destination, int offset, int count, TimeSpan timeout)
    {
        BeforeRead?.Invoke();
        Received read = Testbed.Radio.Read(destination, offset, Math.Min(count, 1020), timeout);
        now = read.EndSample;
        while (messages.TryPeek(out _, out var due) && due.Sample <= now)
            messages.Dequeue()();
        return read;
    }

    public void SkipTo(long sample) => Testbed.Radio.SkipTo(sample);

    /// <summary>Loses the next samples, as an overflow does.</summary>
    public void Lose(int samples) => SkipTo(now + samples);

    public void Transmit(SampleBlock burst, int count, long startSample) =>
        Testbed.Radio.Transmit(burst, count, startSample);

    public RadioFaults TakeFaults() => Testbed.Radio.TakeFaults();

    public void Dispose() => Testbed.Radio.Dispose();

    private void Later(Action deliver) =>
        messages.Enqueue(deliver, (now + (long)(ControlMilliseconds * SampleRateHz / 1e3), sent++));
}
