namespace VecComp.Link.Planning;

/// <summary>Predicts what <see cref="AirtimeAccount"/> will count in a run that repeats no frame.</summary>
internal sealed class AirtimeForecast(Job job, long rows)
{
    // One node's gRPC messages: a grant and its report, an announcement, and a session without its link plan.
    private const int RoundBytes = 92, AnnouncementBytes = 11, SessionBytes = 90;

    /// <summary>What a report saves where rounds overlap, because it seldom has the node's health.</summary>
    private const int HealthBytes = 21;

    /// <summary>The link plan as JSON, without its code.</summary>
    private const int LinkPlanBytes = 275;

    private readonly Dictionary<Code, int> codeBytes = [];
    private readonly CodedBaseline baseline = CodedBaseline.For(job, LinkModel.TypicalSnrsDb(job));

    /// <summary>With the check's blocks as long as a run starts with.</summary>
    public static FramePlan Frame(LinkPlan link, FrameFormat format, int rows, double missRate = 0) => link.Frame(
        format, rows, link.Checks(format.Scheme) ? new BlockLength(new LinkTuning(), missRate).BlocksIn(rows) : 0);

    /// <summary>Resource elements a row.</summary>
    public (double Air, double AllIn) Of(LinkPlan link, FrameFormat format, Forecast forecast, double missRate)
    {
        int perFrame = RowsPerFrame(link, format);
        long frames = (rows + perFrame - 1) / perFrame;
        double soundings = Math.Ceiling(frames / forecast.FramesPerSounding);
        soundings = forecast.SoundsFirst ? Math.Max(1, soundings) : soundings;

        double rounds = (soundings * forecast.RoundsPerSounding) + frames;
        double symbols = ((frames - 1) * Frame(link, format, perFrame, missRate).Symbols)
            + Frame(link, format, (int)(rows - ((frames - 1) * perFrame)), missRate).Symbols
            + (soundings * link.Sounding().Symbols) + (rounds * forecast.BeaconSymbols);
        if (job.Control == ControlPath.Grpc)
            return WithNetwork(link, forecast, symbols, rounds + 1, frames, soundings);
        symbols += InBandCosts.Session(job) + (rounds * InBandCosts.GrantSymbols(job, forecast.RoundBytes > 0 ? 2 : 0))
            + (soundings * InBandCosts.Feedback(job, forecast.FeedbackBytes))
            + (job.RowIntervalSeconds is null ? 0 : frames * InBandCosts.Survey(job));
        return (symbols * Ofdm.Subcarriers / rows, symbols * Ofdm.Subcarriers / rows);
    }

    /// <summary>
    /// One round ranges all nodes. After a silence, and so before that round too, an extra beacon goes first.
    /// </summary>
    private (double Air, double AllIn) WithNetwork(
        LinkPlan link, Forecast forecast, double symbols, double rounds, long frames, double soundings)
    {
        double silences =
            link.Clocks == ClockModel.Ideal ? 0 : job.RowIntervalSeconds > RoundTiming.ColdSeconds ? frames : 1;
        symbols += (job.Nodes * Signatures.RangingSymbols) + ((1 + silences) * forecast.BeaconSymbols);

        if (!codeBytes.TryGetValue(link.Code, out int code))
            codeBytes[link.Code] = code = CodeFile.ToJson(link.Code).ToJsonString().Length;
        bool overlap = !job.Conditions.Latency.IsNone && job.RowIntervalSeconds is null;
        int roundBytes = RoundBytes + forecast.RoundBytes - (overlap ? HealthBytes : 0);
        double bytes = SessionBytes + LinkPlanBytes + code + ((rounds + 1) * roundBytes)
            + (soundings * forecast.FeedbackBytes) + (job.RowIntervalSeconds is null ? 0 : frames * AnnouncementBytes);
        double air = symbols * Ofdm.Subcarriers;
        return (air / rows, (air + baseline.Price(job.Nodes * bytes)) / rows);
    }

    /// <summary>The baseline's resource elements a row, if the rows come as they do for this format.</summary>
    public double Collecting(LinkPlan link, FrameFormat format)
    {
        int perFrame = RowsPerFrame(link, format);
        long batches = perFrame < link.RowsPerFrame(format) ? rows / perFrame : 1;
        return baseline.Beside(link).ResourceElements(rows, batches) / rows;
    }

    /// <summary>With live readings, a frame holds those that came during the round before it.</summary>
    private int RowsPerFrame(LinkPlan link, FrameFormat format)
    {
        int most = link.RowsPerFrame(format), count = 1;
        if (job.RowIntervalSeconds is not double interval)
            return most;
        for (int before = 0; count > before;)
        {
            double seconds = LinkModel.RoundSeconds(job, Frame(link, format, count).Symbols);
            (before, count) = (count, (int)Math.Clamp(Math.Round(seconds / interval), count, most));
        }
        return count;
    }
}
