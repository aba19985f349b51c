using VecComp.Files.Settings;

namespace VecComp.Link.Jobs;

/// <summary>The keys of a job file, which are also flags. One file serves a simulation and a run on radios.</summary>
internal static class JobKeys
{
    /// <summary>What <see cref="Job.Read"/> takes.</summary>
    public static IReadOnlyList<SettingKey> Link { get; } =
    [
        new("functions", "F,G,...", "What to compute, such as mean,max,min,median"),
        new("range", "LO:HI", "The readings that the first and last levels stand for [0:levels-1]"),
        new("unit", "TEXT", "What the readings are measured in, such as m/s, for the dashboard [none]"),
        new("levels", "Q", "Quantiser levels [16]"),
        new("nodes", "K", "How many nodes there are, or their names"),
        new("mode", string.Join('|', SchemeList.Modes), "How the signals are made to add up [auto]"),
        new("coding", Choices.All<CodingKind>(), "How levels become symbols [auto]"),
        new("rx", "NR", "Antennas at the computation point [4]"),
        new("tx", "NT", "Antennas at each node [2]"),
        new("streams", "S", "Spatial streams [auto]"),
        new("spread", "T", "Subcarriers that one symbol is spread over [auto]"),
        new("target", "SHARE|quantiser", "What auto aims at: rows not exact, or less error than the quantiser [1e-4]"),
        new("check", Choices.All<CheckChoice>(), "Whether rows have a checksum, where their code allows one [auto]"),
        new("control", Choices.All<ControlPath>(), "Whether grants and reports take a network or the air [grpc]"),
        new("missing", "true|false", "Whether readings may be missing [as in the input; true on radios]"),
        new("codebook", "FILE", "A codebook that 'veccomp design' saved"),
        new("slots", "N", "Symbols in a designed codeword [auto]"),
        new("objective", Choices.All<DesignObjective>(), "What a designed code is best for [exact]"),
        new("beamformer", Choices.All<BeamformerKind>(), "The nodes' random beamformers [orthonormal]"),
        new("frame_symbols", "N", "OFDM symbols of rows in a frame [auto]"),
        new("turnaround", "TIME", "What a node's host is given between beacon and burst [5 ms, then what it needs]"),
        new("patience", "TIME", "How long a row waits for a node whose reading is late [2 s]"),
        new("row_interval", "TIME", "Readings come one at a time, as from live sensors [all at once]"),
        .. ConditionKeys.All,
    ];

    public static SettingKey MinimumOk { get; } =
        new("min_ok", "SHARE", "Exit with status 1 if a smaller share of the rows is ok [0]");

    /// <summary>Where results go.</summary>
    public static IReadOnlyList<SettingKey> Outputs { get; } =
    [
        new("output", "FILE", "The results; JSON lines if it ends in .jsonl [standard output]"),
        new("report", "FILE", "A summary of the run as JSON"),
        new("record", "BASE", "Record the received samples as BASE.sigmf-meta and BASE.sigmf-data"),
        MinimumOk,
    ];

    /// <summary>What only a simulation uses.</summary>
    public static IReadOnlyList<SettingKey> Simulation { get; } =
    [
        new("input", "FILE", "The readings: a row per instant, a column per node; - for standard input"),
        new("columns", "A,B,...", "The columns that are nodes [every numeric one]"),
        new("csi", "pilots|perfect", "Estimate the channels, or be told the true ones [pilots]"),
        new("front_end", "memory|loopback|soapy|wallclock",
            "One process, or one a radio; the last in real time [memory]"),
        new("personality", "uhd|lime|remote", "The kind of radio that the soapy front end behaves as [uhd]"),
    ];

    public static IEnumerable<SettingKey> All => [.. Simulation, .. Link, .. Outputs];
}
