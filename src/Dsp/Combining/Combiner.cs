using System.Runtime.CompilerServices;
using VecComp.Common.Simd;

namespace VecComp.Dsp;

/// <summary>
/// Weights that turn the antennas' carriers into estimates of the nodes' summed symbols, and what to expect of each
/// estimate. Lanes run across groups.
/// </summary>
internal sealed class Combiner(int receiveAntennas, Spreading spreading)
{
    /// <summary>A row of carriers needs this length: the last vector of the last chip reads past the band.</summary>
    public const int CarrierRowLength = Ofdm.Carriers + Lanes.Widest;

    /// <summary>
    /// An error in a node's gain follows that node's codeword, so it gathers in a few of a code's dimensions where noise
    /// would spread over all. A variance counts it this many times over.
    /// </summary>
    public const float ErrorConcentration = 3;

    public Spreading Spreading => spreading;

    /// <summary>Antennas times chips; dimension antenna · Spread + chip.</summary>
    public int Dimensions { get; } = receiveAntennas * spreading.Spread;

    /// <summary>[stream · Dimensions + dimension][group], scaled so that the estimate is unbiased.</summary>
    public ComplexPlanes Weights { get; } = new(spreading.Streams * receiveAntennas * spreading.Spread, spreading.Groups);

    /// <summary>[stream][group]: the estimate's predicted error power.</summary>
    public Planes Variance { get; } = new(spreading.Streams, spreading.Groups);

    /// <summary>[stream][group]: the estimate times this is the output of the combiner as its formula defines it.</summary>
    public Planes Gain { get; } = new(spreading.Streams, spreading.Groups);

    /// <summary>destination[group] = Σ conj(weight) · carrier, from one row of carriers per antenna.</summary>
    public void Apply(ComplexPlanes carriers, int stream, ComplexSpan destination)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(carriers.Rows, receiveAntennas);
        ArgumentOutOfRangeException.ThrowIfNotEqual(carriers.Stride, CarrierRowLength);
        ComplexSpan weights = Weights.All.Slice(stream * Dimensions * Weights.Stride, Dimensions * Weights.Stride);
        Lanes.Run(new Kernel(weights, carriers.All, spreading, destination.Slice(0, Weights.Stride)));
    }

    private readonly ref struct Kernel(ComplexSpan weights, ComplexSpan carriers, Spreading spreading, ComplexSpan destination)
        : IKernel
    {
        private readonly ComplexSpan weights = weights, carriers = carriers, destination = destination;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ComplexSpan u = weights, y = carriers, z = destination;
            int groups = spreading.Groups, band = spreading.Spread * groups;
            for (int group = 0; group < groups; group += T.Count)
            {
                ComplexLanes<T> sum = default;
                for (int antenna = group, weight = group; antenna < y.Length; antenna += CarrierRowLength)
                {
                    for (int chip = 0; chip < band; chip += groups, weight += z.Length)
                        sum += ComplexLanes<T>.Load(u, weight).Conjugate() * ComplexLanes<T>.Load(y, antenna + chip);
                }
                sum.Store(z, group);
            }
        }
    }
}
