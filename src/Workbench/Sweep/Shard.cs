namespace VecComp.Workbench.Sweep;

/// <summary>One of several processes that share a sweep, counted from 1.</summary>
internal readonly record struct Shard(int Number, int Count)
{
    public static Shard Parse(string? text) => text is null ? new Shard(1, 1)
        : text.Split('/') is [string first, string second] && int.TryParse(first, out int number)
            && int.TryParse(second, out int count) && number >= 1 && number <= count ? new Shard(number, count)
        : throw new InputException($"--shard must be i/n with i from 1 to n, such as 2/8, not {Spelling.Quote(text)}.");

    /// <summary>Jobs are shuffled first: in order, one shard could get all the costly values of a key.</summary>
    public int[] JobsOf(int jobs)
    {
        (int number, int count) = this;
        return [.. Enumerable.Range(0, jobs).OrderBy(job => SeededRandom.For(0, "shard", job).NextBits())
            .Where((_, turn) => turn % count == number - 1)];
    }
}
