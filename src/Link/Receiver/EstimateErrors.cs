namespace VecComp.Link.Receiver;

/// <summary>The receiver's own standard error of each column, as an rms over the rows that are estimates.</summary>
internal sealed class EstimateErrors(Code code) : IResultSink
{
    private readonly double[] squares = new double[code.Columns.Count];
    private long rows;

    /// <summary>Empty if the run had no estimates.</summary>
    public IEnumerable<(string Column, double Error)> ByColumn =>
        rows == 0 ? [] : code.Columns.Zip(squares, (column, sum) => (column, Math.Sqrt(sum / rows)));

    /// <summary>For a summary; null if the run had no estimates.</summary>
    public string? Describe() => rows == 0 ? null : "standard error " + Spelling.OneLine(
        string.Join(", ", ByColumn.Select(one => $"{one.Column} {one.Error:G3}")), 200);

    public void Accept(Reception reception)
    {
        if (!reception.HeardAnyone || double.IsNaN(reception.Rows.StandardErrors[0]))
            return;
        rows += reception.Round.Rows;
        for (int column = 0; column < squares.Length; column++)
            squares[column] += reception.Round.Rows * Math.Pow(reception.Rows.StandardErrors[column], 2);
    }
}
