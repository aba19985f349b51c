using VecComp.Common;
using VecComp.Link.Frames;
using VecComp.Link.Jobs;

namespace VecComp.Link.Planning;

/// <summary>How a job will be run, and why.</summary>
/// <param name="Rejected">The best of each other mode that was considered.</param>
internal sealed record Plan(Job Job, LinkPlan Link, Scheme Scheme, IReadOnlyList<Scheme> Rejected)
{
    public bool MeetsTarget => Scheme.MissRate <= Job.Target;

    public string Choice =>
        $"{Describe(Scheme.Format)}, {Scheme.Code.Kind} code of {Count(Scheme.Code.Slots, "slot")}";

    public string Reason
    {
        get
        {
            string aim = Job.Coding.ToleratesQuantiserError
                ? "to add less error than the quantiser"
                : $"to miss at most {Share(Job.Target)}";
            string why = MeetsTarget
                ? $"the least airtime predicted {aim}"
                : $"nothing allowed is predicted {aim}, and this comes nearest";
            return string.Join("; ", Rejected.Select(other => $"{other.Format.Mode.Word()} would " + (
                other.MissRate <= Job.Target
                    ? $"take {other.ElementsPerRow:G3} resource elements a row, against {Scheme.ElementsPerRow:G3}"
                    : $"miss {Share(other.MissRate)}")).Prepend(why));
        }
    }

    /// <summary>What the user should know before the run, if the target is out of reach.</summary>
    public string? Warning => MeetsTarget || Scheme.MissRate < 10 * Job.Target ? null
        : $"{Describe(Scheme.Format)} is predicted to miss {Share(Scheme.MissRate)}, with a symbol NMSE of " +
            $"{Scheme.SymbolNmse:G3}. {Remedy}";

    private string Remedy => Scheme.Format.Mode switch
    {
        LinkMode.Paper =>
            $"The paper's combiner needs far more than {Job.Nodes * Scheme.Format.Streams} antennas " +
            "(nodes × streams), " +
            $"and rx is {Job.ReceiveAntennas}: use --mode mmse or --mode auto.",
        LinkMode.Mmse when Job.Spread is not null => "Leave --spread to be chosen, or use more antennas or power.",
        LinkMode.Aligned when Job.Mode == LinkMode.Aligned =>
            "Use --mode auto, shared clocks, or more antennas or power.",
        _ => "Use fewer levels, or more antennas or power.",
    };

    public static string Describe(FrameFormat format) =>
        $"{format.Mode.Word()}, {Count(format.Streams, "stream")}"
            + (format is { IsAligned: true, Spread: 1 } ? "" : $", spread {format.Spread}");

    private static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    private static string Share(double share) =>
        share >= 0.1 ? $"{100 * share:F0}% of rows" : $"1 row in {1 / share:N0}";
}
