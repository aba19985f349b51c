using VecComp.Coding.Lattice;

namespace VecComp.Coding.Sections;

// What the check needs to mend digits: a digit's rivals are its neighbours, and those of the count move every digit.
internal sealed partial class DigitDecoder : ILatticeSectionDecoder
{
    public Planes Wholes => wholes;

    private Move[] Recounted => field ??= new Move[section.Dimensions];

    public void ListRivals(int row, Planes noiseVariances, RivalList rivals)
    {
        float count = sums.Counts[row];
        for (int dimension = 0; dimension < section.Dimensions; dimension++)
        {
            for (int by = -1; by <= 1; by += 2)
            {
                if (!IsInRange(dimension, wholes[dimension][row] + by, count))
                    continue;
                if (dimension < section.FirstDigit)
                    AddRecount(row, by, noiseVariances, rivals);
                else
                    rivals.Add(row, Cost(dimension, row, by, noiseVariances), new Move(dimension, by));
            }
        }
    }

    public bool IsPossible(int row)
    {
        float count = section.CountsNodes ? wholes[0][row] : sums.Senders;
        for (int dimension = 0; dimension < section.Dimensions; dimension++)
        {
            if (!IsInRange(dimension, wholes[dimension][row], count))
                return false;
        }
        return true;
    }

    public void Total()
    {
        if (section.CountsNodes)
            wholes[0].CopyTo(sums.Counts);
        JoinDigits();
    }

    private bool IsInRange(int dimension, float whole, float count) =>
        whole >= 0 && whole <= axes[dimension].Most + (count * axes[dimension].MostEach);

    /// <summary>The log-likelihood ratio against a decision that lies this many steps from the one made.</summary>
    private float Cost(int dimension, int row, float by, Planes noiseVariances)
    {
        float step = axes[dimension].Step, variance = noiseVariances[firstSlot + (dimension / 2)][row] / 2;
        return by * ((by / 2) - errors[dimension][row]) * step * step / variance;
    }

    /// <summary>Each node takes its centre off a digit, so with another count the digits are rounded anew.</summary>
    private void AddRecount(int row, int by, Planes noiseVariances, RivalList rivals)
    {
        float cost = Cost(0, row, by, noiseVariances);
        Recounted[0] = new Move(0, by);
        for (int dimension = 1; dimension < section.Dimensions; dimension++)
        {
            float shift = by * axes[dimension].CentreEach, move = MathF.Round(errors[dimension][row] + shift);
            Recounted[dimension] = new Move(dimension, (int)Math.Clamp(move, -1e6f, 1e6f));
            cost += Cost(dimension, row, move - shift, noiseVariances);
        }
        rivals.Add(row, cost, Recounted);
    }
}
