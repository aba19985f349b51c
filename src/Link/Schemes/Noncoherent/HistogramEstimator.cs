namespace VecComp.Link.Schemes.Noncoherent;

/// <summary>
/// Shares a row's nodes among its occupied levels in proportion to their energies, and evaluates the functions on that.
/// Their standard errors come from a parametric bootstrap: some rows' counts are faded again and estimated again.
/// </summary>
internal sealed class HistogramEstimator(LinkPlan link)
{
    /// <summary>About so many rows of a frame are bootstrapped.</summary>
    private const int Replicates = 128;

    private readonly bool estimates = !SchemeList.Noncoherent.IsExactFor(link.Code);
    private readonly int[] levels = new int[link.Nodes];
    private readonly int[] counts = new int[link.Code.Quantiser.Levels];
    private readonly double[] faded = new double[link.Code.Quantiser.Levels];
    private readonly double[] values = new double[link.Code.Columns.Count];
    private SeededRandom random = new(0);
    private (double Fading, double Levelling) variances;
    private int replicates;

    /// <param name="fading">The variance of a cell's energy, as a share of its mean squared.</param>
    /// <param name="levelling">The same of the nodes' mean powers.</param>
    public void Begin(DecodedRows rows, long round, double fading, double levelling)
    {
        (random, variances, replicates) = (SeededRandom.For(0, "bootstrap", round), (fading, levelling), 0);
        Array.Clear(rows.StandardErrors);
    }

    /// <summary>False if more levels are occupied than there are nodes.</summary>
    /// <param name="energies">By level; 0 for one that is empty.</param>
    public bool Write(DecodedRows rows, int row, ReadOnlySpan<double> energies, int nodes)
    {
        bool possible = Evaluate(energies, nodes);
        (rows.Nodes[row], rows.IsEstimate[row]) = (nodes, estimates);
        for (int column = 0; column < values.Length; column++)
            rows.Values[column][row] = values[column];
        if (estimates && nodes > 0 && row % (1 + (rows.Count / Replicates)) == 0)
            Bootstrap(rows, row, nodes);
        return possible;
    }

    public void End(DecodedRows rows)
    {
        foreach (ref double error in rows.StandardErrors.AsSpan())
            error = estimates ? Math.Sqrt(error / replicates) : double.NaN;
    }

    /// <summary>Each occupied level gets one node, and the rest are shared by cumulative rounding.</summary>
    private bool Evaluate(ReadOnlySpan<double> energies, int nodes)
    {
        (int occupied, double total, double beyondOne, double sofar) = (0, 0, 0, 0);
        foreach (double energy in energies)
            (occupied, total) = (occupied + (energy > 0 ? 1 : 0), total + energy);
        double Share(double energy) => energy > 0 ? Math.Max(1e-9, (nodes * energy / total) - 1) : 0;
        foreach (double energy in energies)
            beyondOne += Share(energy);

        levels.AsSpan().Fill(Quantiser.Missing);
        for (int level = 0, given = 0, filled = 0; level < energies.Length && occupied > 0; level++)
        {
            sofar += Share(energies[level]);
            int due = (int)Math.Round(Math.Max(0, nodes - occupied) * sofar / beyondOne);
            (counts[level], given) = (Math.Min(nodes - filled, (energies[level] > 0 ? 1 : 0) + due - given), due);
            levels.AsSpan(filled, counts[level]).Fill(level);
            filled += counts[level];
        }
        link.Code.Evaluate(levels, values);
        return occupied <= nodes;
    }

    private void Bootstrap(DecodedRows rows, int row, int nodes)
    {
        for (int level = 0; level < counts.Length; level++)
        {
            double variance = Math.Log(1 + variances.Fading + (variances.Levelling / Math.Max(1, counts[level])));
            faded[level] = counts[level] * Math.Exp(Math.Sqrt(variance) * random.NextGaussian());
        }
        Evaluate(faded, nodes);
        replicates++;
        for (int column = 0; column < values.Length; column++)
        {
            if (values[column] - rows.Values[column][row] is var difference && double.IsFinite(difference))
                rows.StandardErrors[column] += difference * difference;
        }
    }
}
