using System.Collections.Concurrent;
using System.CommandLine;
using System.Runtime.ExceptionServices;
using VecComp.Hosting;

namespace VecComp.Workbench.Sweep;

/// <summary>Shares independent pieces of work among the cores, one piece at a time.</summary>
internal sealed record Workers(int Threads, CancellationToken Cancel)
{
    public static Option<int?> AddFlag(Command command) =>
        command.AddFlag<int?>("--threads", "N", "Cores to use [all]");

    public static Workers From(int? threads, CancellationToken cancel) => threads is < 1 or > 4096
        ? throw new InputException($"--threads must be from 1 to 4096, not {threads}.")
        : new Workers(threads ?? Environment.ProcessorCount, cancel);

    /// <summary>The results stand in the order of the items, whichever thread made them.</summary>
    public TResult[] Map<TItem, TResult>(IReadOnlyList<TItem> items, Func<TItem, TResult> work)
    {
        var results = new TResult[items.Count];
        try
        {
            Parallel.ForEach(
                Partitioner.Create(Enumerable.Range(0, items.Count), EnumerablePartitionerOptions.NoBuffering),
                new ParallelOptions { MaxDegreeOfParallelism = Threads, CancellationToken = Cancel },
                index => results[index] = work(items[index]));
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
        return results;
    }
}
