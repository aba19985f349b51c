using Google.Protobuf;
using VecComp.Files.Results;
using VecComp.Protocol.Control;

namespace VecComp.Transceiver.Results;

/// <summary>Rows of results as results.proto has them. Every value keeps all its bits.</summary>
internal static class ResultBatch
{
    public const int MostRows = 4096;

    /// <summary>Compressed.</summary>
    public const int MostBytes = 1 << 20;

    /// <summary>Where there are many functions a batch has fewer rows, so that none is longer than the limit.</summary>
    public static byte[][] Pack(Reception reception) =>
    [
        .. Enumerable.Range(0, reception.Round.Rows)
            .Chunk(Math.Clamp(MostBytes / (12 * (reception.Rows.Values.Length + 1)), 1, MostRows))
            .Select(rows => Pack(reception, rows)),
    ];

    /// <summary>Null unless it is a whole batch of so many columns.</summary>
    public static ResultRows? Unpack(byte[] packed, int columns) =>
        Compression.Unpack(packed, ResultRows.Parser) is
        {
            FirstRow: >= 0 and < 1L << 53, Statuses.Length: <= MostRows and int rows,
        } batch
        && batch.Columns.Count == columns && batch.Nodes.Count == rows
        && batch.Statuses.All(status => status <= (byte)RowStatus.Lost)
        && batch.Columns.All(one => one.Picks.Count == rows && one.Picks.All(pick => pick < one.Values.Count))
            ? batch
            : null;

    private static byte[] Pack(Reception reception, int[] rows)
    {
        (int first, int count) = (rows[0], rows.Length);
        var batch = new ResultRows
        {
            FirstRow = reception.Round.FirstRow + first,
            Columns = { reception.Rows.Values.Select(values => ColumnOf(values.AsSpan(first, count))) },
            Nodes = { rows.Select(row => (uint)reception.Rows.Nodes[row]) },
            Statuses = ByteString.CopyFrom([.. rows.Select(row => (byte)reception.StatusOf(row))]),
        };
        return Compression.Pack(batch, quality: 5);
    }

    private static ResultColumn ColumnOf(ReadOnlySpan<double> values)
    {
        var column = new ResultColumn();
        Dictionary<long, uint> picks = [];
        foreach (double value in values)
        {
            if (picks.TryAdd(BitConverter.DoubleToInt64Bits(value), (uint)picks.Count))
                column.Values.Add(value);
            column.Picks.Add(picks[BitConverter.DoubleToInt64Bits(value)]);
        }
        return column;
    }
}
