using System.Diagnostics;
using Serilog;
using VecComp.ComputationPoint.Control;
using VecComp.ComputationPoint.Dashboard;
using VecComp.Protocol.Access;
using VecComp.Simulator;
using VecComp.Transceiver.ComputationPoint;

namespace VecComp.Workbench.Demo;

/// <summary>
/// The demo without end, behind the dashboard. The controls change the world and the nodes; the computation point is
/// told nothing, and keeps the plan that it made for the job's SNR. Only a change of mode starts a new run.
/// </summary>
internal static class LiveDemo
{
    /// <summary>Virtual time stands still between frames.</summary>
    private static readonly TimeSpan FrameInterval = TimeSpan.FromMilliseconds(400);

    public static void Run(
        Job job, Greenhouse greenhouse, ServerAddress address, AccessToken? token, CancellationToken stop)
    {
        var desk = new DemoDesk(job);
        using var readings = new LiveReadings(greenhouse, desk);
        using var truth = new Truth(readings.Delivered());
        Stage Prepare() => new(
            Planner.Plan(job with { Scheme = desk.Scheme, Patience = TimeSpan.Zero }, null, null, stop), desk,
            readings);
        try
        {
            Stage stage = Prepare();
            var tap = new TelemetryTap(stage.Observed);
            using var server = new DashboardServer(address, token, new Observer(tap, simulated: true, truth), desk);
            Log.Information("Open it in a browser. The air is simulated. Ctrl-C stops the demo.");
            if (address.IsExposed)
                Log.Warning("The token crosses the network as plain text, so use one that guards nothing else.");
            while (true)
            {
                stage.Play(tap, stop);
                stage = Prepare();
                tap.Run = stage.Observed;
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // This is how the demo is meant to end.
        }
    }

    /// <summary>One run, in one mode.</summary>
    private sealed class Stage : IControlPlane, IResultSink
    {
        private readonly Plan plan;
        private readonly DemoDesk desk;
        private readonly LiveReadings readings;
        private readonly MemoryTestbed testbed;
        private bool betweenFrames = true;
        private volatile bool hasBegun;
        private long frameStart = Stopwatch.GetTimestamp();

        public Stage(Plan plan, DemoDesk desk, LiveReadings readings)
        {
            (this.plan, this.desk, this.readings) = (plan, desk, readings);
            TestbedFootprint.Require(plan);
            testbed = new MemoryTestbed(plan.Link, MemoryRun.WorldFor(plan), readings.ForNodes())
            {
                RowsAhead = plan.Link.RowsPerFrame(plan.Format),
            };
            Observed = new ObservedRun(plan, new RoundRunner(plan, testbed.Radio, this))
            {
                // Until the first grants are answered, nobody can be called absent.
                IsConnected = node => node.Joined || !hasBegun,
            };
        }

        public ObservedRun Observed { get; }

        /// <summary>Returns when another mode is chosen.</summary>
        public void Play(TelemetryTap tap, CancellationToken stop)
        {
            try
            {
                Observed.Runner.Run([this, tap], stop);
            }
            catch (OperationCanceledException) when (!stop.IsCancellationRequested)
            {
                // The mode has changed.
            }
        }

        public IReadOnlyList<StatusReport?> Exchange(IReadOnlyList<Grant> grants, CancellationToken cancel)
        {
            hasBegun = grants[0].Round > 1;
            if (betweenFrames || !testbed.Nodes.Any(node => node.IsOn))
            {
                TimeSpan rest = FrameInterval - Stopwatch.GetElapsedTime(frameStart);
                cancel.WaitHandle.WaitOne(rest > TimeSpan.Zero ? rest : TimeSpan.Zero);
                (betweenFrames, frameStart) = (false, Stopwatch.GetTimestamp());
                Apply(desk.View);
            }
            return testbed.Exchange(grants, cancel);
        }

        /// <summary>The nodes read only one frame ahead, so that a change of reading shows in the next.</summary>
        public void Accept(Reception reception)
        {
            readings.TakeFrame(reception.Round.Rows);
            (testbed.RowsAhead, betweenFrames) = (plan.Link.RowsPerFrame(reception.Round.Format), true);
        }

        private void Apply(ControlsView controls)
        {
            if (desk.Scheme != plan.Job.Scheme)
                throw new OperationCanceledException();
            testbed.World.NoiseRiseDb = plan.Job.Conditions.SnrDb - controls.SnrDb;
            foreach ((int index, NodeControl node) in controls.Nodes.Index())
                testbed.Switch(index, node.On);
        }
    }
}
