using VecComp.Air.Physics;
using VecComp.Files.Readings;
using VecComp.Files.Results;
using VecComp.Link.Planning;
using VecComp.Link.Receiver;
using VecComp.Radio;
using VecComp.Simd;
using VecComp.Simulator;
using VecComp.Tests.Support;
using VecComp.Transceiver.ComputationPoint;
using VecComp.Transceiver.InBand.ComputationPoint;

namespace VecComp.Tests.InBand;

/// <summary>A job with control over the air, in memory, whose events a test can time on the simulated clock.</summary>
internal sealed class Field : IRadio, IResultSink
{
    private readonly List<(Func<bool> Due, Action Act)> events = [];
    private readonly HashSet<Burst> sent = [];

    public Field(string keys, int rows)
    {
        Plan = Jobs.Plan($"control=air {keys}", rows);
        Readings = Jobs.Clustered(Plan.Job.Nodes, rows);
        Testbed = new InBandTestbed(
            Plan, MemoryRun.WorldFor(Plan), new ReadingsTable(Plan.Job.NodeNames, Readings),
            Plan.Job.RowIntervalSeconds is null ? rows : null);
        Testbed.Tick = Tick;
    }

    public Plan Plan { get; }

    public InBandTestbed Testbed { get; }

    public double[][] Readings { get; }

    public List<(RowStatus Status, int Nodes, double[] Values)> Rows { get; } = [];

    /// <summary>Also gets the results.</summary>
    public IResultSink? Sink { get; set; }

    /// <summary>All that the computation point has handed its radio.</summary>
    public List<(long Start, SampleBlock Samples)> Beacons { get; } = [];

    /// <summary>While this is true, its bursts do not reach the air.</summary>
    public bool IsMuted { get; set; }

    public RoundRunner Runner { get; private set; } = null!;

    public double Seconds => Testbed.Now.TotalSeconds;

    public int Channels => Testbed.Radio.Channels;

    public double SampleRateHz => Testbed.Radio.SampleRateHz;

    public double FrequencyHz => Testbed.Radio.FrequencyHz;

    public Field StartAll(params int[] but)
    {
        foreach (int node in Enumerable.Range(0, Plan.Job.Nodes).Except(but))
            Testbed.Start(node);
        return this;
    }

    public Field When(Func<bool> due, Action act)
    {
        events.Add((due, act));
        return this;
    }

    public Field AtRow(int row, Action act) => When(() => Rows.Count >= row, act);

    /// <summary>The start and the length of every burst of a station, in seconds and in samples.</summary>
    public (double Seconds, long Samples)[] BurstsOf(string station) =>
    [
        .. sent.Where(burst => burst.Sender.Name == station).OrderBy(burst => burst.Start)
            .Select(burst => (burst.Start / SampleRateHz, (long)(burst.End - burst.Start))),
    ];

    /// <summary>A computation point, from the row after the last result to the end, or until it is stopped.</summary>
    public Field Run(double? waitSeconds = null, uint run = 0, Func<bool>? stop = null)
    {
        using var cancel = new CancellationTokenSource();
        double began = Seconds;
        When(() => stop?.Invoke() == true, cancel.Cancel);
        When(() => Seconds > began + 30, () => Assert.Fail($"Stuck at row {Rows.Count}."));
        var control = new InBandControlPlane(Plan, InBandTestbed.PublicKeys, run, Rows.Count)
        {
            Wait = waitSeconds is double seconds ? TimeSpan.FromSeconds(seconds) : null,
        };
        Runner = RoundRunner.InVirtualTime(Plan, this, control, Testbed.World.Settings.Latency, null, Rows.Count);
        Exception? error = Record.Exception(() => Runner.Run([this], cancel.Token));
        events.RemoveAt(events.Count - 1);
        if (error is not (null or OperationCanceledException))
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(error);
        return this;
    }

    /// <summary>Lets time pass with no computation point.</summary>
    public void Rest(double seconds)
    {
        var block = new SampleBlock(Channels, 64);
        for (double end = Seconds + seconds; Seconds < end;)
            SkipTo(Read(block, 0, 64, TimeSpan.MaxValue).EndSample + 4096);
    }

    /// <summary>Whether a row is ok and right for every reading, or for all but one node's.</summary>
    public bool Covers(int row, int? allBut = null) => Rows[row] is (RowStatus.Ok, int nodes, var values)
        && Jobs.IsExact(Readings[row].Where((_, node) => node != allBut), values, nodes);

    public void AssertNoLie(int? excused = null)
    {
        Assert.Equal(Readings.Length, Rows.Count);
        Assert.DoesNotContain(
            Enumerable.Range(0, Rows.Count),
            row => Rows[row].Status == RowStatus.Ok && !Covers(row) && !Covers(row, excused));
    }

    public void Accept(Reception reception)
    {
        Assert.Equal(Rows.Count, reception.Round.FirstRow);
        Sink?.Accept(reception);
        for (int row = 0; row < reception.Round.Rows; row++)
        {
            Rows.Add((reception.StatusOf(row), reception.Rows.Nodes[row], new double[reception.Rows.Values.Length]));
            reception.CopyValues(row, Rows[^1].Values);
        }
    }

    public Received Read(SampleBlock destination, int offset, int count, TimeSpan timeout) =>
        Testbed.Radio.Read(destination, offset, count, timeout);

    public void SkipTo(long sample) => Testbed.Radio.SkipTo(sample);

    public void Transmit(SampleBlock burst, int count, long startSample)
    {
        Beacons.Add((startSample, new Capture(burst, count, startSample).Copy().Samples));
        if (!IsMuted)
            Testbed.Radio.Transmit(burst, count, startSample);
    }

    public RadioFaults TakeFaults() => Testbed.Radio.TakeFaults();

    public void Dispose()
    {
    }

    private void Tick()
    {
        sent.UnionWith(Testbed.World.Bursts.Where(burst => burst.Sender.IsNode));
        foreach (var due in events.Where(one => one.Due()).ToArray())
        {
            events.Remove(due);
            due.Act();
        }
    }
}
