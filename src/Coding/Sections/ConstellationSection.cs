using System.Numerics;
using VecComp.Coding.Design;

namespace VecComp.Coding.Sections;

/// <summary>The slots of one function's designed constellation, with a table of sums for each node count.</summary>
internal sealed class ConstellationSection : Section
{
    private const double BinsPerOctave = 8;

    // The distance spectrum for the union bound: a sum's mean number of neighbours at each distance, nearest first.
    private readonly (double SquaredDistance, double Neighbours)[] spectrum;
    private readonly double peakEnergy;

    private ConstellationSection(Constellation constellation)
    {
        Constellation = constellation;
        int nodes = constellation.Function.Alphabet.Nodes;
        Tables = new SumTable?[nodes + 1];
        var problem = new DesignProblem(constellation.Function, DesignObjective.Exact, true, constellation.IsShared);
        foreach (InputSet inputs in problem.Sets)
        {
            var table = new SumTable(inputs, constellation.Coordinates);
            if (inputs.Nodes == nodes || Math.Pow(table.Clearances.Min(), 2) > Constellation.LeastSquaredDistance)
                Tables[inputs.Nodes] = table;
        }
        SquaredDistance = Math.Pow(Tables[nodes]!.Clearances.Min(), 2);
        spectrum = Spectrum(Tables[nodes]!, SquaredDistance);
        peakEnergy = PeakEnergy;
    }

    public Constellation Constellation { get; }

    /// <summary>By the number of nodes in a row; null where the constellation cannot tell the value.</summary>
    public SumTable?[] Tables { get; }

    public bool ServesAnyCount => Tables.Skip(1).All(table => table is not null);

    public override int Slots => Constellation.Slots;

    public override CodingKind Kind => CodingKind.Designed;

    public override double SquaredDistance { get; }

    /// <summary>Refuses a constellation that gives two values the same sum.</summary>
    public static ConstellationSection Verified(Constellation constellation) =>
        constellation.Collisions(1) is [var collision]
            ? throw new InputException(
                $"The constellation cannot tell the values of {constellation.Function.Name} apart: {collision}, yet " +
                "their sums coincide. Design it for this --range, with --objective exact or more --slots.")
            : new ConstellationSection(constellation);

    public override double PeakEnergy => Enumerable.Range(0, Constellation.Function.Alphabet.Nodes).Max(node =>
        Enumerable.Range(0, Constellation.Function.Alphabet.Levels).Max(level =>
            Enumerable.Range(0, Slots).Average(slot => Math.Pow(Point(node, level, slot).Magnitude, 2))));

    public override Complex Point(int node, int level, int slot) => Constellation.Point(node, level, slot);

    public override double MissRate(double noiseVariance)
    {
        double miss = 0;
        foreach ((double squaredDistance, double neighbours) in spectrum)
        {
            double chance = Evidence.MissChance(squaredDistance, noiseVariance / 2);
            miss += neighbours * chance;
            if (miss >= 1 || chance <= 1e-4 * miss)
                break;
        }
        return miss;
    }

    public override double VarianceOf(CommonErrors common) =>
        2 * ((Slots * common.Flat) + common.Selective) * peakEnergy;

    public override ISectionDecoder CreateDecoder(int firstSlot, FrameSums sums) =>
        new ConstellationDecoder(this, firstSlot, sums);

    // Neighbours well beyond the nearest are left out, because nearer ones already cover their error regions.
    private static (double, double)[] Spectrum(SumTable table, double least)
    {
        least = Math.Max(least, Constellation.LeastSquaredDistance);
        SortedDictionary<int, double> bins = [];
        for (int sum = 0; sum < table.Count; sum++)
        {
            float reach = Math.Min(Evidence.Far / 2, 2.5f * table.Clearances[sum] * table.Clearances[sum]);
            foreach (float square in Array.FindAll(table.CompetitorDistances(sum), square => square <= reach))
            {
                int bin = (int)(BinsPerOctave * Math.Log2(Math.Max(1, square / least)));
                bins[bin] = bins.GetValueOrDefault(bin) + (1.0 / table.Count);
            }
        }
        return [.. bins.Select(bin => (least * Math.Pow(2, bin.Key / BinsPerOctave), bin.Value))];
    }
}
