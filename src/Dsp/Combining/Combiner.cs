using System.Runtime.CompilerServices;

namespace VecComp.Dsp.Combining;

/// <summary>
/// Receive combiner: weights that turn the antennas' subcarriers into estimates of the nodes' summed symbols, with each
/// estimate's error variance. Lanes run across groups.
/// </summary>
internal sealed class Combiner(int receiveAntennas, Spreading spreading)
{
    /// <summary>A row of subcarriers needs this length: the last vector of the last chip reads past the band.</summary>
    public const int SubcarrierRowLength = Ofdm.Subcarriers + Lanes.Widest;

    /// <summary>
    /// A margin on the variance of gain errors. Such an error is proportional to one node's codeword, so it falls in a
    /// few of the code's dimensions, whereas noise spreads over all.
    /// </summary>
    public const float ErrorConcentration = 3;

    public Spreading Spreading => spreading;

    /// <summary>Antennas times chips; dimension antenna · Spread + chip.</summary>
    public int Dimensions { get; } = receiveAntennas * spreading.Spread;

    /// <summary>[stream · Dimensions + dimension][group], scaled so that the estimate is unbiased.</summary>
    public ComplexPlanes Weights { get; } =
        new(spreading.Streams * receiveAntennas * spreading.Spread, spreading.Groups);

    /// <summary>[stream][group]: the estimate's predicted error power.</summary>
    public Planes Variance { get; } = new(spreading.Streams, spreading.Groups);

    /// <summary>[stream][group]: the gain that was divided out of the weights to remove their bias.</summary>
    public Planes Gain { get; } = new(spreading.Streams, spreading.Groups);

    /// <summary>destination[group] = Σ conj(weight) · subcarrier, from one row of subcarriers per antenna.</summary>
    [MethodImpl(Lanes.Inline)]
    public void Apply(ComplexPlanes subcarriers, int stream, ComplexSpan destination)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(subcarriers.Rows, receiveAntennas);
        ArgumentOutOfRangeException.ThrowIfNotEqual(subcarriers.Stride, SubcarrierRowLength);
        ComplexSpan weights = Weights.All.Slice(stream * Dimensions * Weights.Stride, Dimensions * Weights.Stride);
        Lanes.Run(new Kernel(weights, subcarriers.All, spreading, destination.Slice(0, Weights.Stride)));
    }

    [method: MethodImpl(Lanes.Inline)]
    private readonly ref struct Kernel(
        ComplexSpan weights, ComplexSpan subcarriers, Spreading spreading, ComplexSpan destination)
        : IKernel
    {
        private readonly ComplexSpan weights = weights, subcarriers = subcarriers, destination = destination;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ComplexSpan u = weights, y = subcarriers, z = destination;
            int groups = spreading.Groups, band = spreading.Spread * groups, apart = spreading.Spread * z.Length;
            for (int group = 0; group < groups; group += T.Count)
            {
                ProductSum<T> sum = default;
                for (int chip = 0, first = group; chip < band; chip += groups, first += z.Length)
                {
                    for (int at = group + chip, w = first; at < y.Length; at += SubcarrierRowLength, w += apart)
                        sum = sum.Plus(ComplexLanes<T>.Load(u, w), ComplexLanes<T>.Load(y, at));
                }
                sum.Conjugated().Store(z, group);
            }
        }
    }
}
