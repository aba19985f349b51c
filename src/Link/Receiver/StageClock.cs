using System.Diagnostics;

namespace VecComp.Link.Receiver;

internal enum Stage
{
    Sync,
    Estimation,
    Tracking,
    Weights,
    Fft,
    Combining,
    Decoding,
    Status,
    Check,
}

/// <summary>
/// Books all the time since <see cref="Restart"/> to the stages of an open-loop frame, so that they sum to the whole.
/// </summary>
internal sealed class StageClock
{
    private readonly long[] ticks = new long[Enum.GetValues<Stage>().Length];
    private long last;

    public void Restart()
    {
        Array.Clear(ticks);
        last = Stopwatch.GetTimestamp();
    }

    /// <summary>Ends a stretch of work on a stage.</summary>
    public void Lap(Stage stage)
    {
        long now = Stopwatch.GetTimestamp();
        ticks[(int)stage] += now - last;
        last = now;
    }

    public double SecondsIn(Stage stage) => (double)ticks[(int)stage] / Stopwatch.Frequency;
}
