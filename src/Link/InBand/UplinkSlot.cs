using VecComp.Dsp.Fec;

namespace VecComp.Link.InBand;

/// <summary>Room for one node's control message: a training symbol, and then the coded symbols.</summary>
/// <param name="Number">Among the round's slots. Each has its own training, since late bursts stray.</param>
/// <param name="FirstSymbol">In the round's answer.</param>
/// <param name="IsRanged">The sender has a timing advance. Otherwise its burst comes a round trip late.</param>
internal readonly record struct UplinkSlot(int Number, int FirstSymbol, Mcs Mcs, int CodedSymbols, bool IsRanged)
{
    /// <summary>With a symbol's guard where the senders' round trips differ.</summary>
    public int Symbols => 1 + CodedSymbols + (IsRanged ? 0 : 1);

    public int Bytes => Mcs.BytesIn(CodedSymbols);

    public ComplexPlanes Training(ulong seed) => Signatures.Draw(SeededRandom.For(seed, "uplink training", Number), 1);
}
