using VecComp.Coding.Lattice;

namespace VecComp.Link.Receiver;

/// <summary>De-interleaves a run of a frame's symbols into codewords, and runs the code's decoder on them.</summary>
internal sealed class RowDecoder(Code code, int capacity)
{
    private readonly IDecoder decoder = code.CreateDecoder(capacity);
    private readonly ComplexPlanes sums = new(code.Slots, capacity);
    private readonly Planes variances = new(code.Slots, capacity);

    /// <summary>Where its rows lie among the frame's symbols.</summary>
    public (RowLayout Layout, int First) Place { get; private set; }

    public DecodedRows Rows { get; } = new(code.Columns.Count, capacity);

    /// <summary>[slot][row]: the squared distance from each estimate to its hard decision.</summary>
    public Planes Residuals { get; } = new(code.Slots, capacity);

    /// <inheritdoc cref="CodebookDecoder.Sums"/>
    public DecidedSums Sums => ((CodebookDecoder)decoder).Sums;

    /// <summary>Itself made ready for these rows, or a larger one if they do not fit.</summary>
    public RowDecoder For(RowLayout layout, int firstSymbol)
    {
        // Planes an odd number of cache lines apart do not evict one another.
        if (capacity < layout.Rows)
            return new RowDecoder(code, Lanes.Pad(layout.Rows) | Lanes.Widest).For(layout, firstSymbol);
        (Place, Rows.Count) = ((layout, firstSymbol), layout.Rows);
        Array.Clear(Rows.IsEstimate);
        Array.Clear(Rows.IsChecked);
        Array.Fill(Rows.StandardErrors, double.NaN);
        return this;
    }

    public void HardDecide(SymbolEstimates estimates, ReadOnlySpan<bool> heard)
    {
        Place.Layout.ToPlanes(estimates.Sums.Re[Place.First..], sums.Re);
        Place.Layout.ToPlanes(estimates.Sums.Im[Place.First..], sums.Im);
        decoder.HardDecide(sums, heard, Rows, Residuals);
    }

    public void AssessReliability(SymbolEstimates estimates)
    {
        Place.Layout.ToPlanes(estimates.Variances[Place.First..], variances);
        decoder.AssessReliability(variances, Rows);
    }

    /// <inheritdoc cref="ILatticeSectionDecoder.ListRivals"/>
    public void ListRivals(int row, RivalList rivals) => Sums.ListRivals(row, variances, rivals);

    /// <inheritdoc cref="CodebookDecoder.ReadAgain"/>
    public void ReadAgain() => ((CodebookDecoder)decoder).ReadAgain(Rows);

    public void LoseRows()
    {
        Array.Clear(Rows.Nodes);
        foreach (double[] column in Rows.Values)
            Array.Fill(column, double.NaN);
    }
}
