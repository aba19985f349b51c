using VecComp.Coding;
using VecComp.Files.Results;
using VecComp.Files.Settings;
using VecComp.Protocol.Access;
using VecComp.Protocol.Control;
using VecComp.Radio;
using VecComp.Radio.Profiles;
using VecComp.Transceiver.Feeds;
using VecComp.Transceiver.Node;
using VecComp.Transceiver.Results;

namespace VecComp.Library;

/// <summary>A node in this process, on a real or simulated radio, as <c>veccomp-node run</c> would be.</summary>
public sealed class RadioNode
{
    private readonly string? computationPoint;
    private readonly string profile;
    private long clamped;

    /// <summary>A node that reaches its computation point over a network.</summary>
    /// <param name="computationPoint">HOST or HOST:PORT, after https:// if it uses TLS.</param>
    /// <param name="profile">The radio: a TOML file, or a built-in name such as <c>b210</c> or <c>loopback</c>.</param>
    public RadioNode(string computationPoint, string profile)
        : this(profile) => this.computationPoint = computationPoint;

    /// <summary>A node of a job with <c>control = "air"</c>. It needs the token, and no network.</summary>
    /// <param name="profile">The radio: a TOML file, or a built-in name such as <c>b210</c> or <c>loopback</c>.</param>
    public RadioNode(string profile) => this.profile = profile;

    /// <summary>Its name in the job, or its number from 1. Null takes any free place.</summary>
    public string? Name { get; init; }

    /// <summary>Keys that override the profile's, such as <c>frequency</c> and <c>tx_gain</c>.</summary>
    public IDictionary<string, string> ProfileOverrides { get; } = new Dictionary<string, string>();

    /// <summary>The file that holds the testbed's token. Null takes it from VECCOMP_TOKEN, if that is set.</summary>
    public string? TokenFile { get; init; }

    /// <summary>A PEM certificate to trust in place of the system's. It implies TLS.</summary>
    public string? TlsAuthorityFile { get; init; }

    /// <summary>
    /// For a live sensor: readings are dropped until the node has joined, and the next one belongs to the row that the
    /// run is at. Otherwise the first reading belongs to row 1.
    /// </summary>
    public bool FromNow { get; init; }

    /// <summary>
    /// If set, the node asks for the results. This gets every row once and in order, on a thread of its own, and as
    /// <see cref="ResultStatus.Missed"/> if it did not reach the node. What it throws ends <see cref="Run"/>.
    /// </summary>
    public Action<ResultRow>? OnResult { get; init; }

    /// <summary>How many readings so far lay outside the job's range, and were sent as its nearest end.</summary>
    public long ClampedReadings => Interlocked.Read(ref clamped);

    /// <summary>
    /// Joins the computation point, waiting for it if need be, and returns when its job is done. A lost link is made
    /// again.
    /// </summary>
    /// <param name="readings">
    /// One for each row, NaN to sit a row out. They are taken on another thread, which may wait for the next.
    /// </param>
    /// <param name="cancel">Silences the radio and leaves the job.</param>
    /// <exception cref="VecCompException">A setting is wrong, the node is refused, or its radio fails.</exception>
    public void Run(IEnumerable<double> readings, CancellationToken cancel = default) => VecCompException.Guard(() =>
    {
        if (Name is { Length: 0 or > ControlProtocol.LongestName })
            throw new InputException($"Name must have from 1 to {ControlProtocol.LongestName} characters.");
        RadioProfile radio = ReadProfile();
        Radios.RequireLeaveToTransmit(radio);
        var token = AccessToken.Find(TokenFile);
        ControlAddress? address = computationPoint is null ? null : ControlAddress.Read(
            computationPoint, token,
            TlsAuthorityFile is null ? null : Certificates.Read(TlsAuthorityFile, nameof(TlsAuthorityFile)));
        using var feed = new LiveFeed("the readings", FromNow, () => new Column(readings.GetEnumerator(), this));
        var ends = new NodeEnds(Name, radio.Channels, role => Radios.Open(radio, role), feed)
        {
            RealTime = radio.KeepsRealTime,
            Results = OnResult is null ? null : new ResultInbox(new Listener(OnResult), FromNow),
        };
        new NodeLink(address, token).Run(ends, cancel);
        return true;
    });

    private RadioProfile ReadProfile()
    {
        SettingsFile settings = ProfileFiles.Load(profile);
        foreach ((string key, string value) in ProfileOverrides)
            settings.Override(key, value, nameof(ProfileOverrides));
        return RadioProfile.Read(settings);
    }

    private sealed class Listener(Action<ResultRow> take) : IResultListener
    {
        private IReadOnlyList<string> columns = [];

        public void Begin(IReadOnlyList<string> columns) => this.columns = columns;

        public void Take(long row, ReadOnlySpan<double> values, int nodes, RowStatus status) =>
            take(ResultRow.Of(row, columns, values.ToArray(), nodes, status));

        public void Flush()
        {
        }
    }

    private sealed class Column(IEnumerator<double> readings, RadioNode node) : IColumn
    {
        public string Heading => "";

        public bool Read(out double reading)
        {
            bool more = readings.MoveNext();
            reading = more ? readings.Current : double.NaN;
            return more;
        }

        public void WarnIfClamped(double reading, Quantiser quantiser) =>
            Interlocked.Add(ref node.clamped, quantiser.Clamps(reading) ? 1 : 0);

        public void Dispose() => readings.Dispose();
    }
}
