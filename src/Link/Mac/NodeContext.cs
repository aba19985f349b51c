namespace VecComp.Link.Mac;

/// <summary>What the computation point has learnt of one node, from its status reports and its signal.</summary>
internal sealed class NodeContext(int index, string name, LinkTuning tuning)
{
    public int Index => index;

    public string Name => name;

    /// <summary>Whether it answered the latest grant.</summary>
    public bool Joined { get; private set; }

    public StatusReport Status { get; private set; } = new();

    /// <summary>The latest round whose reports are in.</summary>
    public long AnsweredRound { get; private set; }

    /// <summary>Its readings were waited for in vain, and will not be again until it has caught up.</summary>
    public bool Lagging { get; set; }

    public TimingAdvance Timing { get; } = new(tuning);

    public bool IsRanged => Timing.State == TimingState.Tracking;

    /// <summary>The smoothed SNR that it would give at nominal power, once measured.</summary>
    public double? NominalSnrDb { get; private set; }

    /// <summary>From its latest own pilots alone: that SNR, and how late they came.</summary>
    public (double NominalSnrDb, double TimingOffsetSamples)? LatestPilots { get; private set; }

    public static string NamesOf(IEnumerable<NodeContext> nodes) => NamesOf([.. nodes.Select(node => node.Name)]);

    public static string NamesOf(IReadOnlyList<string> names)
    {
        const int Shown = 12;
        return string.Join(", ", names.Take(Shown)) + (names.Count > Shown ? $" and {names.Count - Shown} more" : "");
    }

    public bool Has(long rows) => Joined && Status.RowsRead >= rows;

    public bool EndsBefore(long row) => Status.InputEnded && Status.RowsRead <= row;

    /// <param name="report">Null if the node is gone or too slow.</param>
    public void Take(StatusReport? report, long round)
    {
        (Joined, AnsweredRound) = (report is not null, round);
        if (report is not null && report.Incarnation != Status.Incarnation)
        {
            Timing.Reset();
            NominalSnrDb = null;
            if (report.RoundTripSamples is not null)
                Timing.TakeRanging(report.RoundTripSamples);
        }
        Status = report is { Health: null }
            ? report with { Health = Status.Health, DopplerHz = Status.DopplerHz }
            : report ?? Status;
    }

    /// <summary>Takes rows that were announced. False if the node has joined or left since its last report.</summary>
    public bool TakeProgress(StatusReport? latest)
    {
        if (!Joined || latest?.Incarnation != Status.Incarnation)
            return !Joined && latest is null;
        if ((latest.RowsRead, latest.InputEnded) != (Status.RowsRead, Status.InputEnded))
            Status = Status with { RowsRead = latest.RowsRead, InputEnded = latest.InputEnded };
        return true;
    }

    /// <summary>Takes what was measured of a burst that the node was ready to send.</summary>
    public void Take(NodeMeasurement measured, Grant grant)
    {
        Timing.TakeBurst(measured.Heard);
        if (measured is not { Snr: double snr, TimingOffsetSamples: double offset })
            return;

        // A sounding's timing must stay, because the precoders made from it hold for no other.
        if (grant.Kind == GrantKind.Data)
            Timing.Correct(offset, grant.TimingAdvanceSamples);
        double nominalDb = Decibels.FromPower(snr) - grant.GainDb;
        LatestPilots = (nominalDb, offset);
        NominalSnrDb = double.Lerp(NominalSnrDb ?? nominalDb, nominalDb, tuning.SnrSmoothing);
    }
}
