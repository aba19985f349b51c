using VecComp.Files.Settings;

namespace VecComp.Channels;

internal enum ChannelModel
{
    Awgn,
    Flat,
    TdlA,
    TdlB,
    TdlC,
    TdlD,
    TdlE,
}

internal enum ClockModel
{
    Ideal,
    Shared,
    Free,
}

/// <summary>The surroundings of a link: what a job is planned for, and what a simulation makes true.</summary>
internal record Conditions
{
    private const double MostPathLossDb = 200;

    public static IReadOnlyList<SettingKey> Keys { get; } =
    [
        new("snr", "DB", "One node's power over the noise, per antenna and subcarrier [25]"),
        new("channel", Choices.All<ChannelModel>(), "The channel model [tdl-a]"),
        new("clocks", Choices.All<ClockModel>(), "Perfect clocks, a common 10 MHz and PPS, or no cables [free]"),
        new("doppler", "HZ", "The greatest Doppler shift [0]"),
        new("delay_spread", "TIME", "The rms delay spread of the TDL channels [100 ns]"),
        new("path_loss", "DB,DB,...", "Each node's loss beyond what --snr assumes [none]"),
        new("node_correlation", "0..0.99", "Between the fading of any two nodes [0]"),
        new("rx_correlation", "0..0.99", "Between the fading at neighbouring antennas of the computation point [0]"),
        new("tx_correlation", "0..0.99", "Between the fading at neighbouring antennas of a node [0]"),
        new("sample_rate", "RATE", "Samples per second [7.68 MS/s]"),
        new("frequency", "HZ", "The carrier [2.45 GHz]"),
        new("seed", "N", "Decides pilots, beamformers and all that is simulated [1]"),
    ];

    public ulong Seed { get; init; } = 1;

    public ChannelModel Channel { get; init; } = ChannelModel.TdlA;

    public ClockModel Clocks { get; init; } = ClockModel.Free;

    /// <summary>SNR per antenna and occupied subcarrier, of one radio at nominal power and no path loss.</summary>
    public double SnrDb { get; init; } = 25;

    public double SampleRateHz { get; init; } = 7.68e6;

    public double FrequencyHz { get; init; } = 2.45e9;

    public double DelaySpreadSeconds { get; init; } = 100e-9;

    public double DopplerHz { get; init; }

    /// <summary>Loss on the links of the first node, the second and so on; none for the rest.</summary>
    public IReadOnlyList<double> PathLossDb { get; init; } = [];

    public Correlation Correlation { get; init; }

    public static Conditions Read(SettingsFile settings)
    {
        var usual = new Conditions();
        double rate = settings.Number("sample_rate", "Hz", 1e5, 2.5e8) ?? usual.SampleRateHz;
        double Alike(string key) => settings.Number(key, null, 0, Correlation.Most) ?? 0;
        return new Conditions
        {
            Seed = settings.Integer("seed") is long seed ? (ulong)seed : usual.Seed,
            Channel = settings.Choice<ChannelModel>("channel") ?? usual.Channel,
            Clocks = settings.Choice<ClockModel>("clocks") ?? usual.Clocks,
            SnrDb = settings.Number("snr", "dB", -60, 100) ?? usual.SnrDb,
            SampleRateHz = rate,
            FrequencyHz = settings.Number("frequency", "Hz", 1e6, 1e11) ?? usual.FrequencyHz,
            DelaySpreadSeconds = settings.Number("delay_spread", "s", 0, 32 / rate) ?? usual.DelaySpreadSeconds,
            DopplerHz = settings.Number("doppler", "Hz", 0, 2000) ?? usual.DopplerHz,
            PathLossDb = [.. (settings.List("path_loss") ?? []).Select(text => Loss(settings, text))],
            Correlation = new(Alike("node_correlation"), Alike("tx_correlation"), Alike("rx_correlation")),
        };
    }

    public double PathLossOf(int node) => node < PathLossDb.Count ? PathLossDb[node] : 0;

    private static double Loss(SettingsFile settings, string text) =>
        Quantity.TryParse(text, "dB", out double loss) && loss is >= 0 and <= MostPathLossDb
            ? loss
            : throw settings.Error(
                "path_loss", $"each path loss must be from 0 to {MostPathLossDb} dB, not {Spelling.Quote(text)}.");
}
