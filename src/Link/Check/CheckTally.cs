namespace VecComp.Link.Check;

/// <summary>Counts what the check made of a run's delivered frames, and says why any rows had none.</summary>
internal sealed class CheckTally
{
    private long withoutCheck;
    private bool anyFormedSums;

    public long Blocks { get; private set; }

    public long Failed { get; private set; }

    public long Mended { get; private set; }

    public void Accept(Reception reception)
    {
        CheckOutcome frame = reception.Check;
        (Blocks, Failed, Mended) = (Blocks + frame.Blocks, Failed + frame.Failed, Mended + frame.Mended);
        if (frame.Blocks > 0 || !reception.HeardAnyone)
            return;
        withoutCheck += reception.Round.Rows;
        anyFormedSums |= reception.Round.Format.Scheme.FormsSums;
    }

    /// <summary>A line of a summary.</summary>
    public string Describe(LinkPlan link, RowCounts rows)
    {
        if (Blocks + withoutCheck == 0)
            return "none: no frame was received";
        string kind = link.Check?.IsKeyed == true ? "a keyed" : "an unkeyed";
        string passed = $"{rows.Checked:N0} rows are ok by {kind} check; " +
            $"blocks: {Blocks:N0}, mended {Mended:N0}, failed {Failed:N0}";
        string others = $"{withoutCheck:N0} rows have their status from the noise alone, because {Cause(link)}";
        return withoutCheck == 0 ? passed : Blocks == 0 ? $"none: {others}" : $"{passed}; {others}";
    }

    private string Cause(LinkPlan link) => link switch
    {
        _ when !anyFormedSums => "energy detection forms no sums",
        { Code.IsTolerant: true } => "their sums need not be exact",
        { Code: Codebook { Designed: [], CheckCode: null } } => "their code's sums are too large to check",
        { Code.CheckCode: null } => "their code's sums are not whole numbers",
        { Check: null } => "the run had no check",
        { Check.Key: null } => "their check needs the run's token",
        _ => "a node of release 0.1.0 sends no check",
    };
}
