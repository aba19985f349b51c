namespace VecComp.Workbench.Sweep;

/// <summary>Every combination of the axes' values, numbered from zero with the last axis changing fastest.</summary>
internal sealed class Grid
{
    public Grid(IReadOnlyList<SweepAxis> axes)
    {
        if (axes is [])
            throw new InputException("Nothing is varied. Name a setting and its values, as in --vary snr=-10..30:5.");
        if (axes.CountBy(axis => axis.Key).FirstOrDefault(key => key.Value > 1).Key is { } twice)
            throw new InputException($"--vary {twice} is given twice. List all of its values in one.");
        double count = axes.Aggregate(1.0, (product, axis) => product * axis.Values.Count);
        if (count > SweepAxis.MostJobs)
        {
            throw new InputException(
                $"--vary: a sweep has at most {SweepAxis.MostJobs:N0} jobs. Take larger steps or fewer keys.");
        }
        (Axes, Count) = (axes, (int)count);
    }

    public IReadOnlyList<SweepAxis> Axes { get; }

    public int Count { get; }

    /// <summary>Which of each axis's values a job has.</summary>
    public int[] PlaceOf(int job)
    {
        int[] place = new int[Axes.Count];
        for (int axis = place.Length - 1; axis >= 0; axis--)
            (job, place[axis]) = Math.DivRem(job, Axes[axis].Values.Count);
        return place;
    }

    public IEnumerable<(string Key, string Value)> SettingsOf(int job) =>
        Axes.Zip(PlaceOf(job), (axis, at) => (axis.Key, axis.Values[at]));
}
