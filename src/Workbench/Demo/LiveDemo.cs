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
/// told nothing, and keeps the plan that it made for the job. Only a change of mode starts a new run.
/// </summary>
internal static class LiveDemo
{
    /// <summary>Virtual time stands still between frames.</summary>
    private static readonly TimeSpan FrameInterval = TimeSpan.FromMilliseconds(400);

    public static void Run(
        Job job, Greenhouse greenhouse, ServerAddress address, AccessToken? token, CancellationToken stop)
    {
        var controls = new DemoControls(job);
        using var readings = new LiveReadings(greenhouse, controls);
        using var truth = new Truth(readings.Delivered());
        Plan PlanNow() => Planner.Plan(
            job with
            {
                Scheme = controls.Scheme,
                Coding = job.Coding with { Kind = controls.Scheme?.Coding ?? job.Coding.Kind },
                Spread = controls.Scheme == job.Scheme ? job.Spread : null,
                Patience = TimeSpan.Zero,
            },
            null, null, stop);

        // One round at a time, so that a change shows in the next frame.
        DemoRun Prepare() => new(PlanNow() with { Tuning = new LinkTuning { MostOpenRounds = 1 } }, controls, readings);
        try
        {
            DemoRun run = Prepare();
            var tap = new TelemetryTap(run.Observed);
            var observer = new Observer(tap, simulated: true, truth);
            using var server = new DashboardServer(address, token, observer, controls);
            Log.Information("Open it in a browser. The air is simulated. Ctrl-C stops the demo.");
            if (server.AudienceUrl is { } audience)
                Log.Information(Audience.Announcement + "{Url}", audience);
            if (address.IsExposed)
            {
                Log.Warning(
                    "From another host, the token crosses the network as plain text. Work the controls on this one, " +
                    "and use a token that guards nothing else.");
            }
            while (true)
            {
                run.RunUntilModeChanges(tap, stop);
                run = Prepare();
                tap.Run = run.Observed;
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // This is how the demo is meant to end.
        }
    }

    /// <summary>One run, in one mode.</summary>
    private sealed class DemoRun : IInstantControlPlane, IResultSink
    {
        private readonly Plan plan;
        private readonly DemoControls controls;
        private readonly LiveReadings readings;
        private readonly MemoryTestbed testbed;
        private bool betweenFrames = true;
        private volatile bool hasBegun;
        private long frameStart = Stopwatch.GetTimestamp();

        public DemoRun(Plan plan, DemoControls controls, LiveReadings readings)
        {
            (this.plan, this.controls, this.readings) = (plan, controls, readings);
            TestbedFootprint.Require(plan);
            testbed = new MemoryTestbed(plan.Link, MemoryRun.WorldFor(plan), readings.ForNodes())
            {
                RowsAhead = plan.Link.RowsPerFrame(plan.Format),
            };
            var runner = RoundRunner.InVirtualTime(plan, testbed.Radio, this, testbed.World.Settings.Latency);
            Observed = new ObservedRun(plan, runner)
            {
                // Until the first status reports arrive, no node counts as absent.
                IsConnected = node => node.Joined || !hasBegun,
                People = () => controls.View.Crowd is null ? null : testbed.World.Settings.People,
            };
        }

        public ObservedRun Observed { get; }

        public long ControlBytes => testbed.ControlBytes;

        public void RunUntilModeChanges(TelemetryTap tap, CancellationToken stop)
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
                Apply(controls.View);
            }
            return testbed.Exchange(grants, cancel);
        }

        /// <summary>The nodes read only one frame ahead, so that a change of reading shows in the next.</summary>
        public void Accept(Reception reception)
        {
            readings.TakeFrame(reception.Round.Rows);
            (testbed.RowsAhead, betweenFrames) = (plan.Link.RowsPerFrame(reception.Round.Format), true);
        }

        private void Apply(ControlsView view)
        {
            if (controls.Scheme != plan.Job.Scheme)
                throw new OperationCanceledException();
            testbed.World.NoiseRiseDb = testbed.World.Settings.SnrDb - view.SnrDb;
            testbed.World.SetPeople(view.People);
            foreach ((int index, NodeControl node) in view.Nodes.Index())
                testbed.Switch(index, node.On);
        }
    }
}
