namespace VecComp.Workbench.Simulate;

/// <summary>Says whether this host kept up in a rehearsal in real time, and what to change if not.</summary>
internal static class HostVerdict
{
    /// <summary>A shorter run is mostly its start.</summary>
    private const int LeastRounds = 50;

    private const double BearableFaults = 0.02;

    /// <summary>Of the share of the air that frames fill when they are back to back.</summary>
    private const double LeastAirShare = 0.5;

    public static string Of(Plan plan, FrameFormat format, RealTimeTally time)
    {
        if (time.Rounds < LeastRounds)
            return $"too short a run to tell. Give it at least {LeastRounds * plan.Link.RowsPerFrame(format):N0} rows.";
        string lighter = $"Try --sample-rate {plan.Link.SampleRateHz / 2e6}MS/s, or fewer antennas. All " +
            $"{plan.Job.Nodes + 1} programs shared this host's {Environment.ProcessorCount} cores, which on a " +
            "testbed they would not.";
        int overflows = time.CountOf(HostFaultKind.Overflow) + time.CountOf(HostFaultKind.NodeOverflow);
        int late = time.Faults.Sum() - overflows;
        if (time.Faults.Sum() <= BearableFaults * time.Rounds)
        {
            return time.AirShare >= LeastAirShare ? "keeps up."
                : plan.Job.FixesTurnaround ? "loses nothing, but leaves the air idle. Leave out --turnaround."
                : $"loses nothing, but leaves the air idle. {lighter}";
        }
        return overflows > late ? $"does not keep up: radios overflowed. {lighter}"
            : plan.Job.FixesTurnaround && time.CountOf(HostFaultKind.LateBurst) > 0
            ? "does not keep up: bursts were late. Leave out --turnaround, so that it adapts."
            : "does not keep up: bursts were late. Close other programs, and allow the radios' threads a real-time " +
                $"priority with 'ulimit -r 10'. {lighter}";
    }
}
