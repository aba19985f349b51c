using VecComp.Dsp.Modulation;
using VecComp.Files.Readings;
using VecComp.Files.Settings;
using VecComp.Simulator;

namespace VecComp.Workbench.Bench;

/// <summary>One full <c>mmse</c> frame that has crossed the simulated air, to be received again and again.</summary>
internal sealed record BenchFrame(Plan Plan, DataRound Round, Capture Capture)
{
    /// <summary>Enough for the nodes' CFO and timing advance to settle.</summary>
    private const int FramesSimulated = 3;

    private static readonly (string Key, string Value)[] ReferenceJob =
    [
        ("functions", "mean,max,min,median"), ("levels", "16"), ("coding", "histogram"), ("nodes", "4"), ("rx", "8"),
        ("tx", "2"), ("streams", "2"), ("spread", "1"), ("frame_symbols", "64"), ("clocks", "shared"), ("snr", "25"),
        ("check", "auto"),
    ];

    /// <summary>The keys of a job that bear on the receiver's work.</summary>
    public static IEnumerable<SettingKey> Keys => ReferenceJob.Join(
        JobKeys.Link, pair => pair.Key, key => key.Name,
        (pair, key) => key with { Help = $"{key.Help.Split(" [")[0]} [{pair.Value}]" });

    public LinkPlan Link => Plan.Link;

    public FramePlan Frame => Link.Frame(Round);

    /// <summary>Summed over antennas, with prefixes, preamble and pilots.</summary>
    public int InputSamples => Frame.Samples * Link.ReceiveAntennas;

    /// <summary>Of the data symbols alone.</summary>
    public int DataSamples => Frame.DataSymbols * Ofdm.SymbolSamples * Link.ReceiveAntennas;

    /// <param name="settings">What it leaves open is as in the reference frame.</param>
    public static Plan PlanFor(SettingsFile settings, CancellationToken cancel)
    {
        bool singleAntenna = settings.Integer("rx") == 1 || settings.Integer("tx") == 1;
        foreach ((string key, string value) in ReferenceJob.Where(pair => !settings.Has(pair.Key)))
            settings.Override(key, key == "streams" && singleAntenna ? "1" : value, "the reference frame");
        return Planner.Plan(Job.Read(settings.Override("mode", "mmse", "the reference frame")), null, null, cancel);
    }

    public static BenchFrame Simulate(SettingsFile settings, CancellationToken cancel)
    {
        Plan plan = PlanFor(settings, cancel);
        var random = SeededRandom.For(plan.Link.Seed, "bench readings");
        var quantiser = plan.Link.Code.Quantiser;
        int rows = plan.Link.RowsPerFrame(plan.Format);
        double[][] readings = [.. Enumerable.Range(0, FramesSimulated * rows).Select(_ =>
            plan.Job.NodeNames.Select(_ => quantiser.Low + (quantiser.Step * random.NextInt(quantiser.Levels)))
                .ToArray())];
        var longest = new LongestFrame(plan);
        var run = new MemoryRun(plan, () => new ReadingsTable(plan.Job.NodeNames, readings)) { Sinks = [longest] };
        run.Run(null, cancel);
        return longest.Frame
            ?? throw new InputException("no frame of this job is heard, so there is nothing to time. Raise --snr.");
    }

    private sealed class LongestFrame(Plan plan) : IResultSink
    {
        public BenchFrame? Frame { get; private set; }

        public void Accept(Reception reception)
        {
            if (reception is { Capture: { } capture, Estimates: not null }
                && reception.Round.Rows >= (Frame?.Round.Rows ?? 0))
            {
                Frame = new BenchFrame(plan, reception.Round, capture.Copy());
            }
        }
    }
}
