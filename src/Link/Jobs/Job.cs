using VecComp.Files.Settings;

namespace VecComp.Link.Jobs;

internal enum CheckChoice
{
    Auto,
    Off,
}

/// <summary>How grants and status reports travel.</summary>
internal enum ControlPath
{
    Grpc,
    Air,
}

/// <summary>What the user asks for. A null leaves the choice to the planner.</summary>
/// <param name="Conditions">As the planner and the MAC are told them.</param>
internal sealed record Job(CodingRequest Coding, IReadOnlyList<string> NodeNames, Conditions Conditions)
{
    /// <summary>With <c>target = quantiser</c>, the share of rows that may exceed the code's tolerance.</summary>
    private const double TolerantTarget = 1e-3;

    /// <summary>
    /// Unchecked, a row is ok only well clear of a wrong decision. Checked, one in 300 may be wrong and yet be mended.
    /// For one miss in 10,000 that is 2.9 dB with a histogram of 16 levels, and more with digits.
    /// </summary>
    private const double MendingGainDb = 2.5;

    /// <summary>What a simulation makes true. The link never looks at them.</summary>
    public Conditions TrueConditions { get; init; } = Conditions;

    /// <summary>Of the readings. It is only shown.</summary>
    public string? Unit { get; init; }

    /// <summary>The key <c>mode</c>.</summary>
    public IScheme? Scheme { get; init; }

    public int ReceiveAntennas { get; init; } = 4;

    public int TransmitAntennas { get; init; } = 2;

    public int? Streams { get; init; }

    public int? Spread { get; init; }

    /// <summary>The share of rows that may be wrong or doubtful.</summary>
    public double Target { get; init; } = 1e-4;

    public CheckChoice Check { get; init; }

    public ControlPath Control { get; init; }

    public BeamformerKind Beamformer { get; init; }

    public int? DataSymbols { get; init; }

    public double TurnaroundSeconds { get; init; } = 5e-3;

    /// <summary>Otherwise that is where it starts, and on radios it follows what the nodes need.</summary>
    public bool FixesTurnaround { get; init; }

    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>The time between rows of live readings; null if all are there at the start.</summary>
    public double? RowIntervalSeconds { get; init; }

    public int Nodes => NodeNames.Count;

    public int MostStreams => Math.Min(TransmitAntennas, ReceiveAntennas);

    public bool Allows(IScheme scheme) => Control == ControlPath.Grpc || !scheme.NeedsBulkFeedback;

    public bool Checks(Code code) => Check == CheckChoice.Auto && code.CheckCode is not null;

    /// <summary>By how much the noise variance may be higher for the same share of ok rows.</summary>
    public double MendingGain(Code code) => Checks(code) ? Decibels.ToPower(MendingGainDb) : 1;

    /// <param name="columns">
    /// The input's columns as <see cref="NamedNodes"/> orders them. Without an input the job must say.
    /// </param>
    /// <param name="absences">Whether readings may be missing, unless the job says.</param>
    public static Job Read(SettingsFile settings, IReadOnlyList<string>? columns = null, bool absences = true)
    {
        settings.RejectUnknown(JobKeys.All.Select(key => key.Name));
        IReadOnlyList<string> names = ReadNodes(settings, columns);
        bool tolerant = settings.Text("target")?.Trim().ToLowerInvariant() is "quantiser" or "quantizer";
        IScheme? scheme =
            SchemeList.OfMode(settings.Text("mode") ?? SchemeList.Auto, why => settings.Error("mode", why));
        var coding = new CodingRequest(ReadFunctions(settings), names.Count, ReadQuantiser(settings))
        {
            NodeNames = names,
            Kind = ReadCoding(settings, scheme),
            Absences = settings.Flag("missing") ?? absences,
            Folder = settings.FolderOf("functions"),
            Codebook = settings.ResolvePath("codebook"),
            Slots = Automatic(settings, "slots", 1024),
            Objective = settings.Choice<DesignObjective>("objective") ?? DesignObjective.Exact,
            ToleratesQuantiserError = tolerant,
        };

        double? turnaround = settings.Number("turnaround", "s", 1e-3, RoundTiming.MostTurnaroundSeconds);
        var usual = new Job(coding, names, ConditionKeys.ReadAssumed(settings));
        Job job = usual with
        {
            TrueConditions = ConditionKeys.Read(settings),
            RowIntervalSeconds = settings.Number("row_interval", "s", 1e-6, 86400),
            Unit = settings.Text("unit") is { } unit ? Spelling.OneLine(unit.Trim(), JobLimits.UnitCharacters) : null,
            Scheme = scheme,
            ReceiveAntennas = settings.Integer("rx", 1, JobLimits.ReceiveAntennas) ?? usual.ReceiveAntennas,
            TransmitAntennas = settings.Integer("tx", 1, JobLimits.TransmitAntennas) ?? usual.TransmitAntennas,
            Streams = Automatic(settings, "streams", JobLimits.ReceiveAntennas),
            Spread = Automatic(settings, "spread", Ofdm.Subcarriers),
            Target = tolerant ? TolerantTarget : settings.Number("target", null, 1e-9, 0.5) ?? usual.Target,
            Check = settings.Choice<CheckChoice>("check") ?? usual.Check,
            Control = settings.Choice<ControlPath>("control") ?? usual.Control,
            Beamformer = settings.Choice<BeamformerKind>("beamformer") ?? usual.Beamformer,
            DataSymbols = Automatic(settings, "frame_symbols", JobLimits.DataSymbols),
            TurnaroundSeconds = turnaround ?? usual.TurnaroundSeconds,
            FixesTurnaround = turnaround is not null,
            Patience = TimeSpan.FromSeconds(settings.Number("patience", "s", 0, 86400) ?? usual.Patience.TotalSeconds),
        };
        job.Validate(settings);
        return job;
    }

    private void Validate(SettingsFile settings)
    {
        if (Streams > MostStreams)
        {
            throw settings.Error(
                "streams",
                $"{Streams} streams need {Streams} antennas at each end, but tx is {TransmitAntennas} and rx is " +
                $"{ReceiveAntennas}. Use at most --streams {MostStreams}, or more antennas.");
        }
        if (Scheme is not null && !Allows(Scheme))
        {
            throw settings.Error(
                "mode",
                $"{Scheme.Name} mode sends each node kilobytes of precoder after every sounding, which is too much " +
                "for the air. Use another mode, or --control grpc.");
        }
        if (Spread > Scheme?.MostSpread)
        {
            throw settings.Error(
                "spread",
                $"{Scheme.Name} mode spreads over at most {Scheme.MostSpread}. Leave spread out, or use --mode auto.");
        }
        if ((long)Nodes * TransmitAntennas * ReceiveAntennas > JobLimits.AntennaPairs)
        {
            throw settings.Error(
                "rx",
                $"nodes × tx × rx may be at most {JobLimits.AntennaPairs}. With {Nodes} nodes of {TransmitAntennas} " +
                $"antennas, use at most --rx {JobLimits.AntennaPairs / (Nodes * TransmitAntennas)}.");
        }
        if (Math.Max(Conditions.PathLossDb.Count, TrueConditions.PathLossDb.Count) is int losses && losses > Nodes)
            throw settings.Error("path_loss", $"{losses} path losses for {Nodes} nodes. Give one for each node.");
        if (TrueConditions.Trace?.Refusal(Nodes, ReceiveAntennas, TransmitAntennas, Conditions.SampleRateHz) is { } why)
            throw settings.Error("channel", why);
    }

    private static CodingKind ReadCoding(SettingsFile settings, IScheme? scheme) =>
        (settings.Choice<CodingKind>("coding") ?? CodingKind.Auto, scheme?.Coding) switch
        {
            (var given, null) => given,
            (var given, { } needed) when given == CodingKind.Auto || given == needed => needed,
            (_, { } needed) => throw settings.Error(
                "coding", $"{scheme!.Name} mode needs the {needed.Word()} code. Leave coding out."),
        };

    private static IReadOnlyList<string> ReadFunctions(SettingsFile settings) =>
        settings.List("functions") is [_, ..] functions
            ? functions
            : throw settings.Error("functions", "nothing to compute. Name the functions, as in --functions mean,max.");

    /// <summary>Whether the key <c>nodes</c> would take this list as the nodes' names.</summary>
    public static bool AreNodeNames(IReadOnlyList<string> names) =>
        !IsCount(names) && names.DistinctBy(Spelling.Fold).Count() == names.Count;

    private static bool IsCount(IReadOnlyList<string>? nodes) =>
        nodes is [string only] && Quantity.TryParse(only, null, out _);

    private static IReadOnlyList<string> ReadNodes(SettingsFile settings, IReadOnlyList<string>? columns)
    {
        IReadOnlyList<string>? names = settings.List("nodes");
        if (IsCount(names))
        {
            int count = settings.Integer("nodes", 1, JobLimits.Nodes)!.Value;
            names = columns?.Count == count ? columns : [.. Enumerable.Range(1, count).Select(node => $"node{node}")];
        }
        else if (names?.CountBy(Spelling.Fold).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw settings.Error("nodes", $"two nodes are called {Spelling.Quote(twice)}. Rename one.");
        }

        if (names is not null && columns is not null && names.Count != columns.Count)
        {
            throw settings.Error(
                "nodes", $"{names.Count} nodes, but the input has {columns.Count}. Choose them with --columns.");
        }
        return (names ?? columns) switch
        {
            null or [] => throw settings.Error("nodes", "say how many nodes there are, as in --nodes 4."),
            { Count: > JobLimits.Nodes } many => throw settings.Error(
                "nodes",
                $"{many.Count} nodes are more than the limit of {JobLimits.Nodes}. Choose some with --columns."),
            var chosen => chosen,
        };
    }

    private static Quantiser ReadQuantiser(SettingsFile settings)
    {
        int levels = settings.Integer("levels", 2, JobLimits.Levels) ?? 16;
        if (settings.List("range") is not { } given)
            return new Quantiser(0, levels - 1, levels);
        return string.Join(':', given).Split(':') is [string first, string last]
            && Quantity.TryParse(first, null, out double low) && Quantity.TryParse(last, null, out double high)
            && low < high
            ? new Quantiser(low, high, levels)
            : throw settings.Error(
                "range",
                "range must be LO:HI with LO below HI, such as -10:30, not " +
                $"{Spelling.Quote(string.Join(',', given))}.");
    }

    private static int? Automatic(SettingsFile settings, string key, int most) =>
        Spelling.Fold(settings.Text(key) ?? "auto") == "auto" ? null : settings.Integer(key, 1, most);
}
