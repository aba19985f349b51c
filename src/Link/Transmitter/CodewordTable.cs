using System.Numerics;

namespace VecComp.Link.Transmitter;

/// <summary>One node's codewords of one code.</summary>
internal sealed class CodewordTable(Code code, int node)
{
    /// <summary>A larger codebook is computed point by point, since a simulation may hold a thousand nodes.</summary>
    private const int MostTablePoints = 4096;

    private Complex[] Table => field ??= (long)code.Quantiser.Levels * code.Slots > MostTablePoints ? []
        : [.. Enumerable.Range(0, code.Quantiser.Levels * code.Slots)
            .Select(at => code.Point(node, at / code.Slots, at % code.Slots))];

    /// <summary>Writes the rows' codewords in the order that they are sent, over zeros.</summary>
    /// <param name="fills">A row without a reading gets the <see cref="Code.Filler"/>.</param>
    public void Write(RowLayout layout, ReadOnlySpan<int> levels, bool fills, ComplexSpan destination)
    {
        (Complex[] table, int slots, int step) = (Table, code.Slots, layout.TileRows);
        for (int row = 0; row < levels.Length; row++)
        {
            (int level, int first) = (levels[row], layout.IndexOf(row, 0));
            for (int slot = 0; (fills || level != Quantiser.Missing) && slot < slots; slot++)
            {
                destination.Set(
                    first + (slot * step),
                    level == Quantiser.Missing ? code.Filler(node, slot)
                    : table is [] ? code.Point(node, level, slot)
                    : table[(level * slots) + slot]);
            }
        }
    }
}
