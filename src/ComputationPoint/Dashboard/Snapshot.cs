using System.Text.Json;
using System.Text.Json.Serialization;
using VecComp.Coding;
using VecComp.Files.Results;

namespace VecComp.ComputationPoint.Dashboard;

/// <summary>All that the page shows. Each one is complete, so a browser may miss any number of them.</summary>
/// <param name="Rows">Since the start.</param>
/// <param name="Waveform">A stretch of the first antenna's in-phase samples, with the largest at ±1.</param>
internal sealed record Snapshot(
    LinkView Link,
    RowCounts Rows,
    IReadOnlyList<ShownRow> History,
    IReadOnlyList<NodeView> Nodes,
    IReadOnlyList<AntennaView> Antennas,
    float[] Waveform,
    DecoderPicture? Picture,
    AirtimeView? Airtime)
{
    public static JsonSerializerOptions Json { get; } = new(JsonSerializerDefaults.Web)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        NumberHandling = JsonNumberHandling.Strict,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase), new Exact(), new ForDrawing() },
    };

    public int Version { get; } = 1;

    /// <inheritdoc cref="TelemetryTap.Seconds"/>
    public double Seconds { get; init; }

    public QualityView? Quality { get; init; }

    /// <summary>Null until the run has a frame.</summary>
    public ChannelsView? Channels { get; init; }

    /// <summary>The view-only address; null if there is none.</summary>
    public string? AudienceUrl { get; init; }

    /// <summary>The gravest first.</summary>
    public IReadOnlyList<Finding> Findings { get; init; } = [];

    /// <summary>Null unless the air is simulated in this process.</summary>
    public ControlsView? Controls { get; init; }

    /// <summary>What the presenter's view needs. Built anew, so that a new part stays private until named.</summary>
    public Snapshot ForAudience() => new(
        Link, Rows, History, [.. Nodes.Select(node => new NodeView(node.Name, node.State) { Reading = node.Reading })],
        [], Waveform, Picture, null)
    {
        Seconds = Seconds,
    };

    /// <summary>JSON has no NaN or infinity, so those are written as null.</summary>
    private sealed class Exact : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
                writer.WriteNumberValue(value);
            else
                writer.WriteNullValue();
        }
    }

    private sealed class ForDrawing : JsonConverter<float>
    {
        public override float Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            reader.GetSingle();

        public override void Write(Utf8JsonWriter writer, float value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(float.IsFinite(value) ? Math.Round((double)value, 3) : 0);
    }
}

/// <summary>The last row of a frame.</summary>
/// <param name="Row">Counted from 1.</param>
/// <param name="Since">Every row since the one shown before it.</param>
/// <param name="Exact">Per column, whether the value is the true one.</param>
internal sealed record ShownRow(
    long Row, double[] Values, int Nodes, RowStatus Status, RowCounts Since, double[]? Truth, bool[]? Exact)
{
    /// <inheritdoc cref="TelemetryTap.Seconds"/>
    public double Seconds { get; init; }

    public string Mode { get; init; } = "";

    /// <summary>Whether link adaptation chose the mode.</summary>
    public bool IsAuto { get; init; }

    /// <inheritdoc cref="ObservedRun.People"/>
    public int? People { get; init; }
}

internal enum NodeState
{
    Sending,
    Joining,
    Idle,
    Finished,
    Starved,
    Unheard,
    Absent,
}

/// <summary>Measurements are null until they have been made, and while the node is absent.</summary>
internal sealed record NodeView(string Name, NodeState State)
{
    /// <summary>At the computation point and at nominal power, as of the node's latest pilots.</summary>
    public double? SnrDb { get; init; }

    /// <summary>Null also while the node misses the beacons.</summary>
    public double? BeaconSnrDb { get; init; }

    /// <summary>CFO: its carrier less the computation point's. The node corrects it.</summary>
    public double? CarrierOffsetHz { get; init; }

    /// <summary>How late its latest pilots came, after the timing advance.</summary>
    public double? TimingOffsetSeconds { get; init; }

    public long LateBursts { get; init; }

    /// <summary>Underflows and overflows of its radio.</summary>
    public long StreamFaults { get; init; }

    /// <summary>From the truth, never from the air.</summary>
    public double? Reading { get; init; }
}

/// <param name="SpectrumDbfs">The power in each FFT bin, lowest frequency first.</param>
internal sealed record AntennaView(double LevelDbfs, double PeakDbfs, double ClippedShare, float[] SpectrumDbfs);

/// <summary>Resource elements a row, over the latest frames.</summary>
/// <param name="Control">The control plane's bytes, at the baseline's rate.</param>
internal sealed record AirtimeView(
    double Data, double Overhead, double Control, double Baseline, long TotalElements, long ControlBytes);
