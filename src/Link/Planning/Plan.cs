namespace VecComp.Link.Planning;

/// <summary>How a job will be run, and why.</summary>
/// <param name="Rejected">The best of each other scheme that was considered.</param>
internal sealed record Plan(Job Job, LinkPlan Link, Candidate Chosen, IReadOnlyList<Candidate> Rejected)
{
    public LinkTuning Tuning { get; init; } = new();

    /// <summary>How long the run will be, if that is known.</summary>
    public long? Rows { get; init; }

    public FrameFormat Format => Chosen.Format;

    /// <summary>A frame with at most this share of misses counts as meeting the job's target.</summary>
    public double GoodMissRate => Tuning.TargetAllowance * Job.Target;

    /// <summary>A frame with a larger share of misses has failed, allowing for those that were planned.</summary>
    public double FailedMissRate => Math.Max(Tuning.FailedMissRate, Tuning.PlannedMissAllowance * Chosen.MissRate);

    public string Choice =>
        $"{Format}, {Chosen.Code.Kind} code of {Chosen.Code.Slots} slot{(Chosen.Code.Slots == 1 ? "" : "s")}";

    public string Reason
    {
        get
        {
            string aim = Job.Coding.ToleratesQuantiserError
                ? "to add less error than the quantiser"
                : $"to miss at most {Share(Job.Target)}";
            string why = Chosen.MissRate <= Job.Target
                ? $"the least airtime predicted {aim}"
                : $"nothing allowed is predicted {aim}, and this comes nearest";
            return string.Join("; ", Rejected.Select(other => $"{other.Format.Scheme.Name} would " + (
                other.MissRate <= Job.Target
                    ? $"take {Elements(other)} resource elements a row, against {Elements(Chosen)}"
                    : $"miss {Share(other.MissRate)}")).Prepend(why));
        }
    }

    /// <summary>What the user should know before the run, if the target is out of reach.</summary>
    public string? Warning => Chosen.MissRate < GoodMissRate ? null
        : $"{Format} is predicted to miss {Share(Chosen.MissRate)}" +
            (double.IsNaN(Chosen.SymbolNmse) ? ". " : $", with a symbol NMSE of {Chosen.SymbolNmse:G3}. ") +
            Format.Scheme.Advice(Job);

    /// <summary>The share of rows that will not be ok at this noise variance.</summary>
    public double MissRate(double variance) => Link.Code.MissRate(variance / Job.MendingGain(Link.Code));

    private static string Elements(Candidate one) =>
        one.AllInPerRow < 999 ? $"{one.AllInPerRow:G3}" : $"{one.AllInPerRow:N0}";

    private static string Share(double share) =>
        share >= 0.1 ? $"{100 * share:F0}% of rows" : $"1 row in {1 / share:N0}";
}
