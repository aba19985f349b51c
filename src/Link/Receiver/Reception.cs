using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using VecComp.Files.Results;
using VecComp.Link.Check;

namespace VecComp.Link.Receiver;

/// <summary>
/// What came of one frame. It shares the receiver's buffers, so it is valid until the next frame is received.
/// </summary>
/// <param name="Capture">Null if the round's samples were lost, or nobody could send.</param>
/// <param name="Heard">The nodes whose signals the values cover.</param>
/// <param name="Estimates">Null if nobody was heard, or the scheme forms no sums.</param>
internal readonly record struct Reception(
    DataRound Round, Capture? Capture, bool[] Heard, NodeMeasurement[] Nodes, DecodedRows Rows,
    SymbolEstimates? Estimates)
{
    private readonly bool allValued = AllValued(Rows);

    /// <summary>Why the frame failed, if it was not the channel.</summary>
    public HostFault? Fault { get; init; }

    /// <summary>With no blocks if the frame was not checked.</summary>
    public CheckOutcome Check { get; init; }

    /// <inheritdoc cref="RowDecoder.Residuals"/>
    /// <remarks>They belong to this frame only if it has <see cref="Estimates"/>.</remarks>
    public Planes? Residuals { get; init; }

    /// <inheritdoc cref="IEqualiser.Channels"/>
    /// <remarks>Only for display: in a pipeline, a later frame may have renewed them.</remarks>
    public ChannelState? Channels { get; init; }

    public bool HeardAnyone { get; } = Heard.Contains(true);

    public bool HeardAllSenders { get; } = !Misses(Round.Senders, Heard);

    /// <summary>A node that had not said it was ready may have sent the rows of another round.</summary>
    public bool HeardOthers { get; } = Misses(Heard, Round.Senders);

    /// <summary>The share of rows that have values too unreliable to be ok; 1 if nobody was heard.</summary>
    public double UnreliableShare()
    {
        int unreliable = 0;
        for (int row = 0; row < Rows.Count; row++)
            unreliable += Rows.ErrorProbability[row] < DecodedRows.MostErrorProbability || Valued(row) == 0 ? 0 : 1;
        return HeardAnyone ? (double)unreliable / Rows.Count : 1;
    }

    /// <summary>A row that leaves out a reading which some node had is not exact, however clean its signal.</summary>
    [MethodImpl(Lanes.Inline)]
    public RowStatus StatusOf(int row) => Valued(row) switch
    {
        0 => RowStatus.Lost,
        int valued when valued == Rows.Values.Length && Rows.ErrorProbability[row] < DecodedRows.MostErrorProbability
            && !Rows.IsEstimate[row] && Round.Complete && HeardAllSenders && !HeardOthers => RowStatus.Ok,
        _ => RowStatus.Uncertain,
    };

    public void CopyValues(int row, Span<double> values)
    {
        for (int column = 0; column < values.Length; column++)
            values[column] = Rows.Values[column][row];
    }

    private static bool Misses(bool[] senders, bool[] heard)
    {
        for (int node = 0; node < senders.Length; node++)
        {
            if (senders[node] && !heard[node])
                return true;
        }
        return false;
    }

    private static bool AllValued(DecodedRows rows)
    {
        foreach (double[] column in rows.Values)
        {
            if (double.IsNaN(TensorPrimitives.Sum<double>(column.AsSpan(0, rows.Count))))
                return false;
        }
        return true;
    }

    [MethodImpl(Lanes.Inline)]
    private int Valued(int row) => allValued ? Rows.Values.Length : CountValues(row);

    private int CountValues(int row)
    {
        int valued = 0;
        foreach (double[] column in Rows.Values)
            valued += double.IsNaN(column[row]) ? 0 : 1;
        return valued;
    }
}
