using System.Numerics.Tensors;
using VecComp.Coding.Lattice;

namespace VecComp.Coding.Sections;

// What the check needs to mend a histogram: its rivals are a node more, a node fewer, and a node at another level.
internal sealed partial class HistogramDecoder : ILatticeSectionDecoder
{
    public Planes Wholes => counts;

    public void ListRivals(int row, Planes noiseVariances, RivalList rivals)
    {
        float noise = 0, lowest = 0;
        for (int slot = 0; slot < slots; slot++)
            noise += noiseVariances[firstSlot + slot][row];
        for (int level = 0; level < levels; level++)
            lowest = Math.Min(lowest, errors[level][row]);
        float precision = (float)(2 * slots * section.Step * section.Step / noise);
        float Cost(int level, int by) => (0.5f - (by * errors[level][row])) * precision;

        // With room for a node more, both halves of a move are rivals by themselves, and the search joins them.
        bool hasRoom = sums.Counts[row] < sums.Senders;
        for (int level = 0; level < levels; level++)
        {
            if (section.Absences && counts[level][row] > 0)
                rivals.Add(row, Cost(level, -1), new Move(level, -1));
            if (hasRoom)
                rivals.Add(row, Cost(level, 1), new Move(level, 1));
            if (hasRoom || Cost(level, 1) + ((0.5f + lowest) * precision) > RivalList.MostCost)
                continue;
            for (int from = 0; from < levels; from++)
            {
                if (from != level && counts[from][row] > 0)
                    rivals.Add(row, Cost(level, 1) + Cost(from, -1), new Move(level, 1), new Move(from, -1));
            }
        }
    }

    public bool IsPossible(int row)
    {
        (float total, float least) = (0, 0);
        for (int level = 0; level < levels; level++)
            (total, least) = (total + counts[level][row], Math.Min(least, counts[level][row]));
        return least == 0 && (section.Absences ? total <= sums.Senders : total == sums.Senders);
    }

    public void Total()
    {
        Span<float> totals = sums.Counts[..sums.Rows];
        totals.Clear();
        for (int level = 0; level < levels; level++)
            TensorPrimitives.Add(totals, counts[level][..sums.Rows], totals);
        FindTallies();
    }
}
