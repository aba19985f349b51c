namespace VecComp.Link.Mac;

/// <summary>A run's airtime in resource elements, beside that of collecting its readings.</summary>
internal sealed record AirtimeAccount(RunTally Tally, long Rows, CodedBaseline Baseline)
{
    /// <summary>The control plane's bytes, at the baseline's rate.</summary>
    public long Control => (long)Math.Round(Baseline.Price(Tally.ControlBytes));

    /// <summary>
    /// Of the results that went back to the nodes, by either path. Collecting would need them as well.
    /// </summary>
    public long Results => Tally.Airtime.Results + (long)Math.Round(Baseline.Price(Tally.ResultBytes));

    /// <summary>Every comparison with the baseline uses this.</summary>
    public long AllIn => Tally.Airtime.Total + Control;

    public long Collecting => (long)Math.Round(Baseline.ResourceElements(Rows, Tally.Batches));

    /// <summary>
    /// As the computation point can tell it: each node at the SNR that was measured, or else expected.
    /// </summary>
    public static AirtimeAccount Measured(Plan plan, RunTally tally, long rows, IReadOnlyList<NodeContext> nodes)
    {
        double[] measured = [.. nodes.Select(node => node.NominalSnrDb).OfType<double>().Where(double.IsFinite)];
        var baseline = CodedBaseline.For(plan.Job, measured is [] ? LinkModel.TypicalSnrsDb(plan.Job) : measured);
        return new AirtimeAccount(tally, rows, baseline.Beside(plan.Link));
    }

    /// <summary>The parts of a row's airtime, for a summary.</summary>
    public string Parts()
    {
        Airtime air = Tally.Airtime;
        return $"{PerRow(air.Data)} data, {PerRow(air.Total - air.Data - air.Control)} pilots and beacons, " +
            $"{PerRow(Control + air.Control)} control" + (Results > 0 ? $"; results back, {PerRow(Results)} more" : "");
    }

    public string PerRow(double elements) => $"{elements / Math.Max(1, Rows):N1}";
}
