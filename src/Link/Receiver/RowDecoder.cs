namespace VecComp.Link.Receiver;

/// <summary>De-interleaves a frame's symbols into codewords, and runs the code's decoder on them.</summary>
internal sealed class RowDecoder(Code code, int capacity)
{
    private readonly IDecoder decoder = code.CreateDecoder(capacity);
    private readonly ComplexPlanes sums = new(code.Slots, capacity);
    private readonly Planes variances = new(code.Slots, capacity);

    public int Capacity => capacity;

    public DecodedRows Rows { get; } = new(code.Columns.Count, capacity);

    /// <summary>[slot][row]: the squared distance from each estimate to its hard decision.</summary>
    public Planes Residuals { get; } = new(code.Slots, capacity);

    public void HardDecide(SymbolEstimates estimates, ReadOnlySpan<bool> heard)
    {
        estimates.Frame.Layout.ToPlanes(estimates.Sums.Re, sums.Re);
        estimates.Frame.Layout.ToPlanes(estimates.Sums.Im, sums.Im);
        decoder.HardDecide(sums, heard, Rows, Residuals);
    }

    public void AssessReliability(SymbolEstimates estimates)
    {
        estimates.Frame.Layout.ToPlanes(estimates.Variances, variances);
        decoder.AssessReliability(variances, Rows);
    }

    public void LoseRows()
    {
        Array.Clear(Rows.Nodes);
        foreach (double[] column in Rows.Values)
            Array.Fill(column, double.NaN);
    }
}
