using VecComp.Protocol.InBand;

namespace VecComp.Transceiver.InBand.Node;

/// <summary>
/// Puts a message together from its fragments. After a gap it goes on when a later broadcast reaches that place.
/// </summary>
internal sealed class Reassembly(int mostBytes)
{
    private (uint Serial, byte[] Bytes)? current;
    private int filled;

    /// <summary>The whole message, if this completes it.</summary>
    public byte[]? Take(Fragment fragment)
    {
        if (fragment.TotalBytes > mostBytes || fragment.Offset + (long)fragment.Bytes.Length > fragment.TotalBytes)
            return null;
        if (current?.Serial != fragment.Serial || current.Value.Bytes.Length != fragment.TotalBytes)
            (current, filled) = ((fragment.Serial, new byte[fragment.TotalBytes]), 0);
        if (fragment.Offset > filled)
            return null;
        byte[] whole = current.Value.Bytes;
        fragment.Bytes.CopyTo(whole, (int)fragment.Offset);
        filled = Math.Max(filled, (int)fragment.Offset + fragment.Bytes.Length);
        current = filled == whole.Length ? null : current;
        return current is null ? whole : null;
    }
}
