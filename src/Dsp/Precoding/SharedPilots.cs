using VecComp.Common;
using VecComp.Dsp.Combining;
using VecComp.Dsp.Estimation;
using VecComp.Dsp.Sync;
using VecComp.Simd;

namespace VecComp.Dsp.Precoding;

/// <summary>
/// The pilots of an aligned frame: two symbols before the data and two after, at any number of nodes. All nodes send at
/// once through their precoders, each its own seeded sequence, so the sum is known and yet each node's error shows.
/// </summary>
internal static class SharedPilots
{
    public const int SymbolsPerBlock = 2;
    public const int Symbols = PilotPlan.Blocks * SymbolsPerBlock;

    /// <summary>[symbol · streams + stream][subcarrier].</summary>
    public static ComplexPlanes OfNode(ulong seed, int node, Spreading spreading)
    {
        ComplexPlanes pilots =
            Signatures.Draw(SeededRandom.For(seed, "shared pilot", node), Symbols * spreading.Streams);
        if (spreading.Spread == RealSignalling.Spread)
            RealSignalling.Keep(pilots.All);
        return pilots;
    }
}
