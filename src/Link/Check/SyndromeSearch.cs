namespace VecComp.Link.Check;

/// <summary>A change of one decision: its log-likelihood cost, and what it adds to the syndrome.</summary>
/// <param name="Tag">The caller's.</param>
internal readonly record struct Guess(float Cost, ulong Effect, int Tag) : IComparable<Guess>
{
    public int CompareTo(Guess other) => (Cost, Tag).CompareTo((other.Cost, other.Tag));
}

/// <summary>
/// Guessing random additive noise decoding (GRAND): tries sets of changes in order of their likelihood, until one makes
/// the syndrome zero. Each set leads to two more, by adding the next change or by swapping its last for that.
/// </summary>
internal sealed class SyndromeSearch(ulong modulus, int mostCandidates)
{
    /// <summary>Past this cost, the block is more likely to hold an error that no guess covers.</summary>
    private const float MostCost = 24;

    private readonly PriorityQueue<Candidate, float> waiting = new();
    private readonly List<Candidate> tried = [];
    private readonly List<int> found = [];

    /// <summary>Sets that the last search tried.</summary>
    public int Tried => tried.Count;

    /// <summary>The tags of the likeliest set that fits; empty if there is none within the budget.</summary>
    /// <param name="guesses">Are sorted in place.</param>
    public List<int> Find(ulong syndrome, Span<Guess> guesses)
    {
        guesses.Sort();
        waiting.Clear();
        tried.Clear();
        found.Clear();
        if (!guesses.IsEmpty)
            waiting.Enqueue(new Candidate(-1, 0, syndrome), guesses[0].Cost);

        // The decisions as they were made are the first candidate.
        while (tried.Count + 1 < mostCandidates && waiting.TryDequeue(out Candidate set, out float cost))
        {
            tried.Add(set);
            ulong after = set.Before + guesses[set.Last].Effect;
            after -= after >= modulus ? modulus : 0;
            if (after == 0)
            {
                for (int at = tried.Count - 1; at >= 0; at = tried[at].Rest)
                    found.Add(guesses[tried[at].Last].Tag);
                break;
            }
            if (set.Last + 1 == guesses.Length)
                continue;
            float added = cost + guesses[set.Last + 1].Cost, swapped = added - guesses[set.Last].Cost;
            if (added < MostCost)
                waiting.Enqueue(new Candidate(tried.Count - 1, set.Last + 1, after), added);
            if (swapped < MostCost)
                waiting.Enqueue(set with { Last = set.Last + 1 }, swapped);
        }
        return found;
    }

    /// <param name="Rest">The tried set that it adds one guess to; −1 for none.</param>
    /// <param name="Before">The syndrome after that set.</param>
    private readonly record struct Candidate(int Rest, int Last, ulong Before);
}
