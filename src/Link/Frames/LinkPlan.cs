using System.Text.Json;
using System.Text.Json.Nodes;
using VecComp.Files;
using VecComp.Link.Check;

namespace VecComp.Link.Frames;

/// <summary>
/// All that nodes and computation point must agree on for a whole run. A node gets it when it joins, and a recording
/// holds it.
/// </summary>
/// <param name="TurnaroundSamples">
/// The least time from a beacon's end to the start of any burst, unless a grant says otherwise.
/// </param>
/// <param name="DataSymbols">How long a frame's rows may be, unless one tile needs more. Checks add to it.</param>
/// <param name="Absences">Whether a node may sit single rows out.</param>
internal sealed record LinkPlan(
    ulong Seed,
    Code Code,
    int TransmitAntennas,
    int ReceiveAntennas,
    BeamformerKind Beamformer,
    ClockModel Clocks,
    double SampleRateHz,
    double FrequencyHz,
    int TurnaroundSamples,
    int DataSymbols,
    bool Absences)
{
    public const int Version = 1;

    private readonly PilotPlan pilots = new(Seed, Code.Nodes, TransmitAntennas);

    public int Nodes => Code.Nodes;

    /// <summary>Tells this run from another with the same seed. 0 in a simulation.</summary>
    public int RunId
    {
        get;
        init
        {
            field = value;
            pilots = pilots with { Seed = SignatureSeed };
        }
    }

    /// <summary>
    /// Of the beacon, the ranging signatures and all pilots. If two testbeds shared these, each would take the other's
    /// nodes for its own.
    /// </summary>
    public ulong SignatureSeed => RunId == 0 ? Seed : SeededRandom.For(Seed, "run", RunId).NextBits();

    /// <summary>Null if no frame has one.</summary>
    public CheckPlan? Check { get; init; }

    public PilotPlan Pilots => pilots;

    /// <summary>The spreading that carries most rows.</summary>
    public Spreading Densest => new(Math.Min(TransmitAntennas, ReceiveAntennas), 1);

    /// <summary>In any format.</summary>
    public int MostRowsPerFrame => RowsIn(DataSymbols, Densest);

    /// <summary>The most rows that a frame of this format carries.</summary>
    public int RowsPerFrame(FrameFormat format) => RowsIn(DataSymbols, format);

    /// <summary>The rows that fit so many OFDM symbols, in whole tiles and at least one.</summary>
    public int RowsIn(int dataSymbols, FrameFormat format) => RowsIn(dataSymbols, Frame(format, 0).Spreading);

    /// <param name="blocks">Of the check; 0 for none.</param>
    public FramePlan Frame(FrameFormat format, int rows, int blocks = 0)
    {
        FramePlan frame = format.Scheme.Frame(this, format.Spreading, new RowLayout(rows, Code.Slots));
        return blocks == 0 ? frame : frame with
        {
            Blocks = blocks,
            Checks = new RowLayout(blocks * Check!.DigitsIn(Code.CheckCode!.Radix), Code.CheckCode.Code.Slots),
        };
    }

    public FramePlan Frame(DataRound round) => Frame(round.Format, round.Rows, round.Blocks);

    /// <summary>Whether frames of this scheme can have a check.</summary>
    public bool Checks(IScheme scheme) => Check is not null && scheme.FormsSums;

    public FramePlan Sounding() => FramePlan.WithNodePilots(Pilots, new Spreading(1, 1), new RowLayout(0, Code.Slots));

    public ComplexPlanes BeamformerOf(int node, Spreading spreading) =>
        RandomBeamformer.ForNode(Seed, node, TransmitAntennas, spreading, Beamformer);

    /// <summary>Whether this link can have such a frame. Grants and recordings are checked with it.</summary>
    public bool Allows(FrameFormat format, int rows, int blocks = 0) =>
        format.Streams >= 1 && format.Streams <= Densest.Streams
        && format.Spread >= 1 && format.Spread <= format.Scheme.MostSpread
        && format.Scheme.Carries(Code) && format.Scheme.Fits(Nodes, TransmitAntennas, ReceiveAntennas, format.Spreading)
        && rows >= 1 && rows <= RowsPerFrame(format)
        && (blocks == 0 || (Checks(format.Scheme) && blocks > (rows - 1) / CheckPlan.MostBlockRows
            && blocks <= 1 + (rows / CheckPlan.LeastBlockRows)));

    /// <summary>With another nonce or key for its check, if it has one.</summary>
    public LinkPlan WithCheck(CheckPlan check) => Check is null ? this : this with { Check = check };

    /// <summary>Simulations with one seed then differ in their checks, and yet each can be repeated.</summary>
    /// <param name="fingerprint">Of the readings.</param>
    public LinkPlan ForSimulationOf(ulong fingerprint) =>
        WithCheck(CheckPlan.Repeatable($"{fingerprint} {ToJson().ToJsonString()}"));

    public JsonObject ToJson() => new()
    {
        ["version"] = Version,
        ["seed"] = Seed.ToString(System.Globalization.CultureInfo.InvariantCulture),
        ["run_id"] = RunId,
        ["tx"] = TransmitAntennas,
        ["rx"] = ReceiveAntennas,
        ["beamformer"] = Beamformer.Word(),
        ["clocks"] = Clocks.Word(),
        ["sample_rate"] = SampleRateHz,
        ["frequency"] = FrequencyHz,
        ["turnaround_samples"] = TurnaroundSamples,
        ["data_symbols"] = DataSymbols,
        ["missing"] = Absences,
        ["code"] = CodeFile.ToJson(Code),
        ["check"] = Check?.ToJson(),
    };

    /// <param name="source">What messages call the place that the plan came from.</param>
    public static LinkPlan FromJson(JsonObject json, string source)
    {
        var fields = new JsonFields(json, source);
        if (fields.Integer("version", 1, int.MaxValue) > Version)
            throw new InputException($"{source}: its job is of a newer format than {Version}. Upgrade this program.");
        var plan = new LinkPlan(
            ulong.TryParse(fields.Text("seed"), out ulong seed) ? seed : throw fields.Damaged("seed"),
            CodeFile.FromJson(fields.Object("code")),
            fields.Integer("tx", 1, JobLimits.TransmitAntennas),
            fields.Integer("rx", 1, JobLimits.ReceiveAntennas),
            fields.Choice<BeamformerKind>("beamformer"),
            fields.Choice<ClockModel>("clocks"),
            fields.Number("sample_rate", 1, 1e10),
            fields.Number("frequency", 1, 1e12),
            fields.Integer("turnaround_samples", 0, 1 << 30),
            fields.Integer("data_symbols", 1, JobLimits.DataSymbols),
            fields.Flag("missing"))
        {
            RunId = fields.Integer("run_id", 0, int.MaxValue),
            Check = fields.Has("check") ? CheckPlan.FromJson(new JsonFields(fields.Object("check"), source)) : null,
        };
        if (plan is { Check: not null, Code.CheckCode: null })
            throw fields.Damaged("check");
        return plan.Nodes * plan.TransmitAntennas * (long)plan.ReceiveAntennas <= JobLimits.AntennaPairs
            ? plan
            : throw fields.Damaged("rx");
    }

    public static LinkPlan Parse(string text, string source)
    {
        try
        {
            var json = JsonNode.Parse(text, documentOptions: new() { AllowDuplicateProperties = false });
            return FromJson(json as JsonObject ?? [], source);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InputException($"{source}: its job is not JSON. Run the same release on every host.", error);
        }
    }

    private int RowsIn(int dataSymbols, Spreading spreading)
    {
        int tile = new RowLayout(0, Code.Slots).TileRows;
        return tile * Math.Max(1, dataSymbols * spreading.Groups * spreading.Streams / (tile * Code.Slots));
    }
}
