namespace VecComp.Transceiver.Node;

/// <summary>
/// A node's readings between its input and the air, by row number. Rows stay until the computation point has moved past
/// them, so that a frame can be repeated; rows that it had passed before they were read are dropped, which keeps a
/// restarted node in step. One thread adds and another takes.
/// </summary>
internal sealed class ReadingQueue(int capacity)
{
    private readonly double[] ring = new double[capacity];
    private readonly object gate = new();
    private long firstWanted;
    private long firstRead;
    private long rowsRead;
    private bool ended;

    /// <summary>Earlier rows have been overwritten, or were never added.</summary>
    public long FirstHeld
    {
        get
        {
            lock (gate)
                return Math.Max(firstRead, rowsRead - capacity);
        }
    }

    public (long RowsRead, bool Ended) Progress
    {
        get
        {
            lock (gate)
                return (rowsRead, ended);
        }
    }

    /// <summary>Adds the next row, NaN for a missing reading, and waits while the queue is full.</summary>
    public void Add(double reading, CancellationToken cancel)
    {
        lock (gate)
        {
            while (rowsRead - firstWanted >= capacity)
            {
                cancel.ThrowIfCancellationRequested();
                Monitor.Wait(gate, TimeSpan.FromMilliseconds(100));
            }
            ring[rowsRead++ % capacity] = reading;
        }
    }

    /// <summary>Makes this the number of the first row to be added. The earlier ones are never held.</summary>
    public void StartAt(long row)
    {
        lock (gate)
            rowsRead = firstWanted = firstRead = row;
    }

    public void End()
    {
        lock (gate)
            ended = true;
    }

    public void ForgetBefore(long row)
    {
        lock (gate)
        {
            firstWanted = Math.Max(firstWanted, row);
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>False if some of the rows are forgotten or not yet read.</summary>
    public bool TryCopy(long firstRow, Span<double> destination)
    {
        lock (gate)
        {
            if (firstRow < FirstHeld || firstRow > rowsRead - destination.Length)
                return false;
            for (int i = 0; i < destination.Length; i++)
                destination[i] = ring[(firstRow + i) % capacity];
            return true;
        }
    }
}
