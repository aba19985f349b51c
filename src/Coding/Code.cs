using System.Numerics;
using VecComp.Coding.Lattice;

namespace VecComp.Coding;

/// <summary>
/// What each node sends for each level, and how to read a job's functions from the sum of what they all sent.
/// A node with no reading sends zeros. Averaged over nodes, levels and slots, a point has unit energy, and every
/// noise variance here is per complex slot on that scale.
/// </summary>
internal abstract class Code
{
    public abstract int Nodes { get; }

    public abstract Quantiser Quantiser { get; }

    /// <summary>Complex numbers in a codeword.</summary>
    public abstract int Slots { get; }

    /// <summary>The output columns, in the order of the job's functions.</summary>
    public abstract IReadOnlyList<string> Columns { get; }

    /// <summary>The kind as <c>--coding</c> names it; several kinds are joined with <c>+</c>.</summary>
    public abstract string Kind { get; }

    /// <summary>Whether the sum itself tells how many nodes took part in a row.</summary>
    public abstract bool CountsNodes { get; }

    /// <summary>Whether errors below the quantiser's do not count as misses.</summary>
    public virtual bool IsTolerant => false;

    /// <summary>Whether a codeword is a single real number.</summary>
    public virtual bool IsReal => false;

    /// <summary>A note for the user on rows with absent nodes; null if they are decoded like any other.</summary>
    public virtual string? Caveat => null;

    /// <summary>No codeword's mean energy per slot is above this.</summary>
    public abstract double PeakEnergy { get; }

    /// <summary>Null if its sums are not whole numbers, or need not be exact, so that no check is possible.</summary>
    public virtual CheckCode? CheckCode => null;

    public abstract Complex Point(int node, int level, int slot);

    /// <summary>What a node without a reading sends in a checked frame, to keep the sums whole numbers.</summary>
    public virtual Complex Filler(int node, int slot) => 0;

    /// <summary>
    /// The functions of one row's levels, evaluated directly; NaN where one is undefined. A decoder that is right
    /// agrees with this to rounding error, not to the last bit.
    /// </summary>
    public abstract void Evaluate(ReadOnlySpan<int> levels, Span<double> values);

    /// <summary>Whether a decoded value is the evaluated one but for rounding error. NaN agrees with NaN.</summary>
    public bool Agrees(double value, double truth) =>
        Math.Abs(value - truth) <= 1e-10 * Math.Max(Math.Abs(truth), Quantiser.Step) || value.Equals(truth);

    /// <summary>As <see cref="Evaluate"/> on unquantised readings, of which NaN is a missing one.</summary>
    public abstract void EvaluateReadings(ReadOnlySpan<double> readings, Span<double> values);

    /// <summary>The predicted share of rows that are wrong, or too unreliable to be called exact.</summary>
    public abstract double MissRate(double noiseVariance, CommonErrors common = default);

    public abstract IDecoder CreateDecoder(int maxRows);
}

/// <summary>
/// Errors of gain or phase that all nodes share, as variances of the sum for each unit of energy in which their
/// codewords agree.
/// </summary>
/// <param name="Flat">The same in every slot of a row, as a common phase error is.</param>
/// <param name="Selective">Different in each slot, and so like noise.</param>
internal readonly record struct CommonErrors(double Flat, double Selective);

/// <summary>
/// Decodes a frame's rows in two steps, hard decision and then reliability, so that the receiver can correct its noise
/// variances from the residuals in between. Planes are indexed [slot][row]. Neither step allocates.
/// </summary>
internal interface IDecoder
{
    /// <summary>Minimum-distance decision: finds each row's nearest possible sum.</summary>
    /// <param name="sums">The combiner's estimates of the sums of codewords.</param>
    /// <param name="senders">Per node, whether it transmitted in this frame at all.</param>
    /// <param name="rows">Its <see cref="DecodedRows.Count"/> says how many; takes values and node counts.</param>
    /// <param name="residuals">Takes |estimate − nearest possible sum|².</param>
    void HardDecide(ComplexPlanes sums, ReadOnlySpan<bool> senders, DecodedRows rows, Planes residuals);

    /// <summary>Fills in <see cref="DecodedRows.ErrorProbability"/> for the rows just decided.</summary>
    void AssessReliability(Planes noiseVariances, DecodedRows rows);
}

/// <summary>A frame's results.</summary>
internal sealed class DecodedRows(int columns, int capacity)
{
    /// <summary>A row is called exact when its posterior error probability is below this.</summary>
    public const float MostErrorProbability = 1e-4f;

    public int Count { get; set; }

    /// <summary>[column][row]; NaN where there is no value.</summary>
    public double[][] Values { get; } = [.. Enumerable.Range(0, columns).Select(_ => new double[capacity])];

    /// <summary>How many nodes each row covers.</summary>
    public int[] Nodes { get; } = new int[capacity];

    /// <summary>The posterior probability that a value or the node count is wrong.</summary>
    public float[] ErrorProbability { get; } = new float[Lanes.Pad(capacity)];

    /// <summary>Whether a row is only an estimate, however reliable the evidence for it.</summary>
    public bool[] IsEstimate { get; } = new bool[capacity];

    /// <summary>Whether a row's block has passed its check.</summary>
    public bool[] IsChecked { get; } = new bool[capacity];

    /// <summary>By column, of the frame's estimates; NaN if it has none.</summary>
    public double[] StandardErrors { get; } = new double[columns];
}
