namespace VecComp.Link.Mac;

/// <summary>Rows that go in one frame.</summary>
/// <param name="First">Counted from 0.</param>
/// <param name="Attempt">Counted from 1, without the attempts that a host spoilt.</param>
/// <param name="HostFaults">How many those were.</param>
internal readonly record struct RowSpan(long First, int Count, int Attempt = 1, int HostFaults = 0)
{
    public long End => First + Count;
}

/// <summary>
/// The sender's window of selective-repeat ARQ: the rows that are in flight, and those that wait to be sent again.
/// </summary>
internal sealed class RowWindow(long firstRow)
{
    private readonly SortedSet<long> inFlight = [];
    private readonly SortedList<long, RowSpan> repeats = [];

    /// <summary>The first row that has never been granted.</summary>
    public long Next { get; private set; } = firstRow;

    /// <summary>Every earlier row is settled, so the nodes may let go of it.</summary>
    public long Acknowledged => Math.Min(inFlight.Count > 0 ? inFlight.Min : Next, FirstRepeat?.First ?? Next);

    public RowSpan? FirstRepeat => repeats.Count > 0 ? repeats.GetValueAtIndex(0) : null;

    /// <summary>Takes as many of these rows as a frame holds. The rest of a repeat waits its turn.</summary>
    public RowSpan Grant(RowSpan offered, int mostRows)
    {
        RowSpan granted = offered with { Count = Math.Min(offered.Count, mostRows) };
        repeats.Remove(offered.First);
        inFlight.Add(granted.First);
        if (offered.End >= Next)
            Next = granted.End;
        else if (granted.End < offered.End)
            repeats.Add(granted.End, new RowSpan(granted.End, offered.Count - granted.Count));
        return granted;
    }

    /// <param name="repeat">The same rows at their next attempt; null if they stand.</param>
    public void Settle(RowSpan rows, RowSpan? repeat)
    {
        inFlight.Remove(rows.First);
        if (repeat is { } again)
            repeats.Add(again.First, again);
    }
}
