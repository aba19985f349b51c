using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace VecComp.Dsp.Estimation;

/// <summary>
/// The Karhunen-Loève basis for one pilot comb, or the whole band: the eigenvectors of a typical channel's frequency
/// correlation, smoothest first. A flat channel is the first term alone, TDL-A at 100 ns needs about 14, and the last
/// sixteen hold only noise. Evaluating the first n on every subcarrier both denoises and interpolates. The assumed
/// delay profile has a heavy tail: with a Gaussian one the first terms decay at the band's edges, and bias every node's
/// estimate there in the same direction.
/// </summary>
internal sealed class ExpansionBasis
{
    public const int MostTerms = 36;
    public const int AllTerms = PilotPlan.PilotsPerComb;
    public const int NoiseTerms = AllTerms - MostTerms;

    private const double LongestDelaySamples = 20;
    private const double DelayStepSamples = 0.125;

    /// <summary>A path at zero delay this much stronger than all others makes the first term a constant.</summary>
    private const double FlatWeight = 100;

    /// <summary>Frequency correlation by subcarrier distance, for the power delay profile 1/(1 + τ²)².</summary>
    private static readonly double[] Correlations = [.. Enumerable.Range(0, Fft.Size).Select(apart =>
        FlatWeight + Enumerable.Range(0, (int)(LongestDelaySamples / DelayStepSamples))
            .Select(step => (step + 0.5) * DelayStepSamples)
            .Sum(delay => 4 / Math.PI * DelayStepSamples * Math.Cos(Math.Tau * apart * delay / Fft.Size)
                / Math.Pow(1 + (delay * delay), 2)))];

    private static readonly ExpansionBasis[] ByComb =
        [.. Enumerable.Range(0, PilotPlan.Combs).Select(comb => new ExpansionBasis(comb, PilotPlan.Combs))];

    private static readonly Lazy<ExpansionBasis> WholeBand = new(() => new ExpansionBasis(0, 1));

    private readonly Planes analysis;
    private readonly Planes synthesis = new(MostTerms, Ofdm.Subcarriers);
    private readonly Planes noiseGains = new(MostTerms + 1, Ofdm.Subcarriers);

    private ExpansionBasis(int comb, int step)
    {
        int pilots = Ofdm.Subcarriers / step;
        analysis = new Planes(pilots, AllTerms);
        double Correlation(int subcarrier, int pilot) =>
            Correlations[Math.Abs(Ofdm.BinOf(subcarrier) - Ofdm.BinOf((pilot * step) + comb))];

        var eigen = Matrix<double>.Build
            .Dense(pilots, pilots, (i, j) => Correlation((i * step) + comb, j))
            .Evd(Symmetricity.Symmetric);
        Matrix<double> everywhere =
            Matrix<double>.Build.Dense(Ofdm.Subcarriers, pilots, Correlation) * eigen.EigenVectors;
        for (int term = 0; term < AllTerms; term++)
        {
            int column = pilots - 1 - term;

            // An eigenvector's sign is arbitrary, and two hosts that exchange coefficients must agree on it.
            double sign = Math.Sign(eigen.EigenVectors[0, column]) is not 0 and int first ? first : 1;
            for (int pilot = 0; pilot < pilots; pilot++)
                analysis[pilot][term] = (float)(sign * eigen.EigenVectors[pilot, column]);
            for (int subcarrier = 0; term < MostTerms && subcarrier < Ofdm.Subcarriers; subcarrier++)
            {
                float value = (float)(sign * everywhere[subcarrier, column] / eigen.EigenValues[column].Real);
                synthesis[term][subcarrier] = value;
                noiseGains[term + 1][subcarrier] = noiseGains[term][subcarrier] + (value * value);
            }
        }
    }

    /// <summary>For pilots on every subcarrier. Its functions are orthonormal.</summary>
    public static ExpansionBasis OfWholeBand => WholeBand.Value;

    public static ExpansionBasis OfNode(int node) => ByComb[node % PilotPlan.Combs];

    /// <summary>One term's value on every subcarrier.</summary>
    public ReadOnlySpan<float> Function(int term) => synthesis[term];

    /// <summary>Projects a comb's pilots on every term, and fills the destination's padding with zeros.</summary>
    public void Analyse(ComplexSpan pilots, ComplexSpan coefficients) =>
        Lanes.Run(new WeightedRows(analysis, pilots.Slice(0, analysis.Rows), coefficients));

    /// <summary>From the coefficients of the first terms to every subcarrier.</summary>
    public void Synthesise(ComplexSpan coefficients, ComplexSpan subcarriers) =>
        Lanes.Run(new WeightedRows(synthesis, coefficients, subcarriers));

    /// <summary>Per subcarrier, the error that unit noise on each of the first coefficients causes.</summary>
    public ReadOnlySpan<float> NoiseGain(int terms) => noiseGains[terms];

    /// <summary>destination = Σ_i weights[i] · rows[i].</summary>
    [method: MethodImpl(Lanes.Inline)]
    private readonly ref struct WeightedRows(Planes rows, ComplexSpan weights, ComplexSpan destination) : IKernel
    {
        private readonly ReadOnlySpan<float> table = rows.All[..(weights.Length * rows.Stride)];
        private readonly ComplexSpan weights = weights;
        private readonly ComplexSpan destination = destination.Slice(0, rows.Stride);

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ReadOnlySpan<float> x = table;
            ComplexSpan w = weights, y = destination;
            int width = T.Count;

            // Four vectors at a time; the last four may overlap those before.
            for (int next = 0; next < y.Length; next += 4 * width)
            {
                int n = Math.Min(next, y.Length - (4 * width));
                ComplexLanes<T> a = default, b = default, c = default, d = default;
                for (int i = 0, at = n; i < w.Length; i++, at += y.Length)
                {
                    var weight = ComplexLanes<T>.Broadcast(w, i);
                    a = a.Plus(weight, T.Load(x, at));
                    b = b.Plus(weight, T.Load(x, at + width));
                    c = c.Plus(weight, T.Load(x, at + (2 * width)));
                    d = d.Plus(weight, T.Load(x, at + (3 * width)));
                }
                a.Store(y, n);
                b.Store(y, n + width);
                c.Store(y, n + (2 * width));
                d.Store(y, n + (3 * width));
            }
        }
    }
}
