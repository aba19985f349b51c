using Google.Protobuf;

namespace VecComp.Protocol.InBand;

internal sealed partial class NodeSet
{
    /// <summary>Null for the empty set, which takes no bytes.</summary>
    public static NodeSet? Of(IEnumerable<int> places, int nodes)
    {
        uint[] inside = [.. places.Select(place => (uint)place).Order()];
        bool inverted = 2 * inside.Length > nodes;
        var list = new NodeSet
        {
            Inverted = inverted,
            Listed = { inverted ? Enumerable.Range(0, nodes).Select(place => (uint)place).Except(inside) : inside },
        };
        byte[] bits = new byte[(nodes + 7) / 8];
        foreach (uint place in inside)
            bits[place / 8] |= (byte)(1 << (int)(place % 8));
        var bitmap = new NodeSet { Bitmap = ByteString.CopyFrom(bits) };
        return inside is [] ? null : list.CalculateSize() <= bitmap.CalculateSize() ? list : bitmap;
    }

    public bool Has(int place) => Bitmap.IsEmpty
        ? Listed.Contains((uint)place) != Inverted
        : place / 8 < Bitmap.Length && ((Bitmap[place / 8] >> (place % 8)) & 1) == 1;

    /// <summary>How many of the set have lower places.</summary>
    public int CountBelow(int place) => Enumerable.Range(0, place).Count(Has);
}
