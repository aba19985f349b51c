namespace VecComp.Transceiver.Node;

/// <summary>
/// A node's readings between its input and the air, by row number. Rows stay until the computation point has moved past
/// them, so that a frame can be repeated; rows that it had passed before they were read are dropped, which keeps a
/// restarted node in step. One thread adds and another takes.
/// </summary>
internal sealed class ReadingQueue(int capacity)
{
    /// <summary>32 MB, however deep a pipeline the computation point asks for.</summary>
    private const int MostRows = 1 << 22;

    private readonly object gate = new();
    private double[] ring = new double[capacity];
    private (EventWaitHandle Signal, long RowsRead)? listener;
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
                return Math.Max(firstRead, rowsRead - ring.Length);
        }
    }

    public bool IsFull
    {
        get
        {
            lock (gate)
                return rowsRead - firstWanted >= ring.Length;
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
            while (rowsRead - firstWanted >= ring.Length)
            {
                cancel.ThrowIfCancellationRequested();
                Monitor.Wait(gate, TimeSpan.FromMilliseconds(100));
            }
            ring[rowsRead++ % ring.Length] = reading;
            if (rowsRead > listener?.RowsRead)
                Signal();
        }
    }

    /// <summary>Adds rows for which <see cref="Reserve"/> has said that there is room.</summary>
    public void AddReserved(ReadOnlySpan<double> readings)
    {
        lock (gate)
        {
            foreach (double reading in readings)
                ring[rowsRead++ % ring.Length] = reading;
        }
    }

    /// <summary>Makes room for the rows before this one, and returns the row before which there is room.</summary>
    public long Reserve(long row)
    {
        lock (gate)
        {
            if (row > firstWanted && row - firstWanted > ring.Length && ring.Length < MostRows)
            {
                double[] larger = new double[(int)Math.Min(1.5 * (row - firstWanted), MostRows)];
                for (long held = firstRead = FirstHeld; held < rowsRead; held++)
                    larger[held % larger.Length] = ring[held % ring.Length];
                ring = larger;
                Monitor.PulseAll(gate);
            }
            return Math.Min(firstWanted, long.MaxValue - ring.Length) + ring.Length;
        }
    }

    /// <summary>Sets a signal once, when more rows than those known have been read or the input has ended.</summary>
    public void SignalOnChange(EventWaitHandle? signal, (long RowsRead, bool Ended) known)
    {
        lock (gate)
        {
            listener = signal is null ? null : (signal, known.RowsRead);
            if (rowsRead > known.RowsRead || ended != known.Ended)
                Signal();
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
        {
            ended = true;
            Signal();
        }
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
                destination[i] = ring[(firstRow + i) % ring.Length];
            return true;
        }
    }

    private void Signal()
    {
        listener?.Signal.Set();
        listener = null;
    }
}
