using VecComp.Channels.Traces;
using VecComp.Files.Settings;

namespace VecComp.Channels;

/// <summary>The keys that state <see cref="Conditions"/>. A scenario gives the value of each that is absent.</summary>
internal static class ConditionKeys
{
    private const double MostPathLossDb = 200;

    /// <summary>The keys of a channel model, which a measured channel has no use for.</summary>
    private static readonly string[] ModelKeys =
        ["doppler", "people", "delay_spread", "node_correlation", "rx_correlation", "tx_correlation"];

    /// <summary>Those that the simulated air makes true.</summary>
    public static IReadOnlyList<SettingKey> Air { get; } =
    [
        new("scenario", Choices.All<Scenario>(), "A still lab, or people, path losses and real radios [lab]"),
        new("snr", "DB", "One node's power over the noise, per antenna and subcarrier [25]"),
        new("channel", $"{Choices.All<ChannelModel>()}|FILE.npz", "A channel model, or a measured trace [tdl-a]"),
        new("clocks", Choices.All<ClockModel>(), "Perfect clocks, a common 10 MHz and PPS, or no cables [free]"),
        new("doppler", "HZ", "The greatest Doppler shift of every path [0; walking: 5]"),
        new("people", "N", $"People moving about, up to {Motion.MostPeople} [0; room: 4]"),
        new("delay_spread", "TIME", "The rms delay spread of the TDL channels [100 ns]"),
        new("path_loss", "DB,DB,...", "Each node's loss beyond what --snr assumes [none]"),
        new("path_loss_spread", "DB", "A further loss for each node, drawn evenly up to this [0; room: 10]"),
        new("rank_one_los", "true|false", "Whether a line of sight has rank one [false; room: true]"),
        new("node_correlation", "0..0.99", "Between the fading of any two nodes [0]"),
        new("rx_correlation", "0..0.99", "Between the fading at neighbouring antennas of the computation point [0]"),
        new("tx_correlation", "0..0.99", "Between the fading at neighbouring antennas of a node [0]"),
        new("phase_walk", "DEGREES", "An oscillator's random walk in 5 ms, rms [1 with free clocks; room: 2]"),
        new("frequency_walk", "HZ", "The same of its frequency in 1 s [0; room: 5.1]"),
        new("phase_jitter", "DEGREES", "Each synthesiser's phase noise, rms [0; room: 0.7]"),
        new("chain_ripple", "DB", "Of each transmit and receive chain, to either side [0; room: 0.5]"),
        new("chain_delay", "TIME", "The most by which a chain is early or late [0; room: 10 ns]"),
        new("chain_drift", "DEGREES", "Between an antenna's two chains in 10 s, rms [0; room: 1]"),
        new("saturation", "DB|off", "Where the power amplifier saturates, above nominal power [off; room: 12]"),
        new("sample_rate", "RATE", "Samples per second [7.68 MS/s]"),
        new("frequency", "HZ", "The carrier [2.45 GHz]"),
        new("seed", "N", "Decides pilots, beamformers and all that is simulated [1]"),
        new("world_seed", "N", "Decides channels, radios and noise alone [--seed]"),
    ];

    /// <summary>With those that concern the computation point.</summary>
    public static IReadOnlyList<SettingKey> All { get; } =
    [
        .. Air,
        new("path_loss_known", "true|false", "Whether the computation point is told --path-loss [true; room: false]"),
        new("control_delay", "TIME", "What a control message takes, each way [0; room: 2 ms]"),
        new("result_delay", "TIME", "From a frame's end to its results [0; room: 3 ms]"),
        new("assume", "KEY=VALUE", "Tell the planner another condition than the true one, such as snr=15")
        {
            Repeats = true,
        },
    ];

    /// <summary>The true conditions.</summary>
    public static Conditions Read(SettingsFile settings)
    {
        Conditions read = Parse(settings);
        return read.Trace is not null && ModelKeys.FirstOrDefault(settings.Has) is { } key
            ? throw settings.Error(
                key, $"a measured channel has its own fading and motion. Leave out {key}, or name a channel model.")
            : read;
    }

    /// <summary>
    /// What the computation point is told: the true conditions less any secret, and then <c>assume</c>.
    /// </summary>
    public static Conditions ReadAssumed(SettingsFile settings)
    {
        SettingsFile told = settings.Copy();
        if (!Parse(settings).PathLossKnown)
            told.Override("path_loss", "", settings.Where("path_loss"));
        foreach ((string key, string value) in Assumptions(settings))
            told.Override(key, value, $"{settings.Where("assume")} {key}");
        return Parse(told);
    }

    /// <summary>The measured channel's file; null if the key names a model.</summary>
    public static string? TracePath(SettingsFile settings) =>
        settings.Text("channel")?.EndsWith(".npz", StringComparison.OrdinalIgnoreCase) == true
            ? settings.ResolvePath("channel")
            : null;

    private static Conditions Parse(SettingsFile settings)
    {
        Conditions usual = Scenarios.Of(
            settings.Choice<Scenario>("scenario") ?? Scenario.Lab,
            settings.Choice<ClockModel>("clocks") ?? ClockModel.Free);
        double rate = settings.Number("sample_rate", "Hz", 1e5, 2.5e8) ?? usual.SampleRateHz;
        TraceSummary? trace = TracePath(settings) is { } path ? ChannelTrace.Load(path).Summary : null;
        double Alike(string key) => settings.Number(key, null, 0, Correlation.Most) ?? 0;
        double Delay(string key, double otherwise) => settings.Number(key, "s", 0, 0.1) ?? otherwise;
        return usual with
        {
            Seed = settings.Integer("seed") is long seed ? (ulong)seed : usual.Seed,
            WorldSeed = (ulong?)settings.Integer("world_seed"),
            Channel = (trace is null ? ReadModel(settings) : null) ?? usual.Channel,
            Trace = trace,
            Impairments = ReadImpairments(settings, usual.Impairments, rate),
            Latency = new Latency(
                Delay("control_delay", usual.Latency.ControlSeconds),
                Delay("result_delay", usual.Latency.ResultSeconds)),
            SnrDb = settings.Number("snr", "dB", -60, 100) ?? usual.SnrDb,
            SampleRateHz = rate,
            FrequencyHz = settings.Number("frequency", "Hz", 1e6, 1e11) ?? usual.FrequencyHz,
            DelaySpreadSeconds = settings.Number("delay_spread", "s", 0, 32 / rate)
                ?? trace?.DelaySpreadSeconds ?? usual.DelaySpreadSeconds,
            DopplerHz = settings.Number("doppler", "Hz", 0, 2000) ?? (trace is null ? usual.DopplerHz : 0),
            People = settings.Integer("people", 0, Motion.MostPeople) ?? usual.People,
            PathLossDb = [.. (settings.List("path_loss") ?? []).Select(text => Loss(settings, text))],
            PathLossKnown = settings.Flag("path_loss_known") ?? usual.PathLossKnown,
            PathLossSpreadDb = settings.Number("path_loss_spread", "dB", 0, MostPathLossDb) ?? usual.PathLossSpreadDb,
            RankOneLineOfSight = settings.Flag("rank_one_los") ?? usual.RankOneLineOfSight,
            Correlation = new(Alike("node_correlation"), Alike("tx_correlation"), Alike("rx_correlation")),
        };
    }

    private static ChannelModel? ReadModel(SettingsFile settings) => settings.Text("channel") is not { } text ? null
        : Choices.Find<ChannelModel>(text) ?? throw settings.Error(
            "channel",
            $"channel must be one of {Choices.All<ChannelModel>().Replace("|", ", ")}, or a file that ends in .npz, " +
            $"not {Spelling.Quote(text)}.");

    private static Impairments ReadImpairments(SettingsFile settings, Impairments usual, double rate) => new()
    {
        PhaseWalkDegrees = settings.Number("phase_walk", "deg", 0, 180) ?? usual.PhaseWalkDegrees,
        FrequencyWalkHz = settings.Number("frequency_walk", "Hz", 0, 1000) ?? usual.FrequencyWalkHz,
        PhaseJitterDegrees = settings.Number("phase_jitter", "deg", 0, 30) ?? usual.PhaseJitterDegrees,
        ChainRippleDb = settings.Number("chain_ripple", "dB", 0, 3) ?? usual.ChainRippleDb,
        ChainDelaySeconds = settings.Number("chain_delay", "s", 0, 4 / rate) ?? usual.ChainDelaySeconds,
        ChainDriftDegrees = settings.Number("chain_drift", "deg", 0, 180) ?? usual.ChainDriftDegrees,
        SaturationDb = Spelling.Fold(settings.Text("saturation") ?? "") == "off"
            ? null
            : settings.Number("saturation", "dB", 0, 60) ?? usual.SaturationDb,
    };

    private static double Loss(SettingsFile settings, string text) =>
        Quantity.TryParse(text, "dB", out double loss) && loss is >= 0 and <= MostPathLossDb
            ? loss
            : throw settings.Error(
                "path_loss", $"each path loss must be from 0 to {MostPathLossDb} dB, not {Spelling.Quote(text)}.");

    /// <summary>An item without a key goes on with the value before it, as in <c>path_loss=0,10</c>.</summary>
    private static List<(string Key, string Value)> Assumptions(SettingsFile settings)
    {
        string[] keys = [.. All.Select(key => key.Name)
            .Except(["assume", "seed", "world_seed", "sample_rate", "frequency", "path_loss_known"])];
        List<(string Key, string Value)> found = [];
        foreach (string item in settings.List("assume") ?? [])
        {
            if (item.Split('=', 2) is [string typed, string value] && keys.Contains(Spelling.Fold(typed)))
            {
                found.Add((Spelling.Fold(typed), value.Trim()));
            }
            else if (!item.Contains('=') && found is [.., ("path_loss", string before)])
            {
                found[^1] = ("path_loss", $"{before},{item}");
            }
            else
            {
                throw settings.Error(
                    "assume",
                    $"{Spelling.Quote(item)} is not a condition and its value, as in snr=15. The conditions are " +
                    $"{string.Join(", ", keys)}.");
            }
        }
        return found;
    }
}
