using VecComp.Dsp.Combining;
using VecComp.Dsp.Estimation;
using VecComp.Dsp.Sync;

namespace VecComp.Dsp.Precoding;

/// <summary>
/// Superimposed, precoded pilots: two symbols before an aligned frame's data and two after, for any number of nodes.
/// Each node sends its own pseudo-random sequence, so correlation separates the nodes' errors.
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
