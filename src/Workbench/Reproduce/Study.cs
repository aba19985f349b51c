using VecComp.Hosting;
using VecComp.Workbench.Sweep;

namespace VecComp.Workbench.Reproduce;

/// <summary>
/// How the experiments are run. Each point of a figure has its own random stream and is worked out by one thread, so
/// no number depends on how many threads there are.
/// </summary>
internal sealed record Study(ulong Seed, bool Quick, Workers Workers)
{
    /// <summary>Trials that are drawn together, one in each lane, and count as one sample.</summary>
    public const int Batch = 16;

    private const int QuickBatches = 6;

    /// <summary>What the progress bar shows.</summary>
    public string Title { get; init; } = "";

    /// <summary>The batches that make up at least the paper's number of trials.</summary>
    public int Batches(int trials) => Quick ? QuickBatches : (trials + Batch - 1) / Batch;

    public SeededRandom Random(string point) => SeededRandom.For(Seed, $"{Title} {point}");

    /// <summary>Counts from zero, until the end or an interruption.</summary>
    public IEnumerable<int> Count(int count)
    {
        for (int index = 0; index < count; index++)
        {
            Workers.Cancel.ThrowIfCancellationRequested();
            yield return index;
        }
    }

    public Measurement[] Measure<T>(IEnumerable<T> points, Func<T, IEnumerable<Measurement>> measure)
    {
        T[] all = [.. points];
        int finished = 0;
        return [.. ProgressBar.Run(Title, progress => Workers.Map(all, point =>
        {
            Measurement[] measured = [.. measure(point)];
            progress((double)Interlocked.Increment(ref finished) / all.Length);
            return measured;
        })).SelectMany(measured => measured)];
    }
}
