using System.Runtime.InteropServices;

namespace VecComp.Coding.Design;

/// <summary>
/// Greedy lattice design for any function: places the points one by one, each at the first site near the centroid that
/// causes no collision. Sums are compared by a linear hash, in which an unplaced point is a random number, so that it
/// cancels only against itself.
/// </summary>
internal sealed class GreedyLattice(DesignProblem problem, int slots, SeededRandom random)
{
    private const int MostTrials = 1 << 20;

    private readonly Dictionary<ulong, int> settled = [], moved = [];
    private readonly List<(ulong Others, ulong Times, int Class)> affected = [];

    /// <summary>Operations so far, as <see cref="PairSearch.Work"/> counts them.</summary>
    public long Work { get; private set; }

    /// <summary>On the hexagonal lattice in every slot. Null if some point finds no site.</summary>
    public double[][]? Build()
    {
        ulong[] axes = [.. Enumerable.Range(0, 2 * slots).Select(_ => random.NextBits())];
        ulong[] hashes = [.. Enumerable.Range(0, problem.Points).Select(_ => random.NextBits())];
        double[][] x = [.. axes.Select(_ => new double[problem.Points])];
        foreach (int[] own in Enumerable.Range(0, problem.Points).Chunk(problem.Levels))
        {
            int[] order = [.. own.OrderBy(_ => random.NextBits())];
            hashes[order[0]] = 0;
            for (int placed = 1; placed < order.Length; placed++)
            {
                Separate(order[placed], hashes);
                double[] middle = [.. x.Select(dimension => order.Take(placed).Average(point => dimension[point]))];
                if (!Place(order[placed], middle, axes, hashes, x))
                    return null;
            }
        }
        return x;
    }

    // Sorts the inputs into those that send the point and those that do not.
    private void Separate(int point, ulong[] hashes)
    {
        settled.Clear();
        affected.Clear();
        foreach (InputSet set in problem.Sets)
        {
            for (int input = 0; input < set.Count; input++)
            {
                ulong rest = (ulong)set.Nodes, times = 0;
                foreach (int sent in set[input])
                    (rest, times) = sent == point ? (rest, times + 1) : (rest + hashes[sent], times);
                if (times == 0)
                    settled[rest] = set.Classes[input];
                else
                    affected.Add((rest, times, set.Classes[input]));
            }
            Work += set.Count * (15L + set.Nodes);
        }
    }

    private bool Place(int point, double[] middle, ulong[] axes, ulong[] hashes, double[][] x)
    {
        double rise = Math.Sqrt(0.75);
        for (int trial = 1; trial < MostTrials; trial++)
        {
            // The cube searched grows by a site every few trials.
            double reach = Math.Pow(1 + (trial / 4.0), 0.5 / slots) / 2;
            hashes[point] = 0;
            for (int re = 0, im = 1; re < x.Length; re += 2, im += 2)
            {
                long up = (long)Math.Round((middle[im] + random.NextUniform(-reach, reach)) / rise);
                long across = (long)Math.Round(middle[re] + random.NextUniform(-reach, reach) - (up / 2.0));
                (x[re][point], x[im][point]) = (across + (up / 2.0), up * rise);
                hashes[point] += ((ulong)across * axes[re]) + ((ulong)up * axes[im]);
            }
            if (IsFree(hashes[point]))
                return true;
        }
        return false;
    }

    private bool IsFree(ulong site)
    {
        moved.Clear();
        Work += 100;
        foreach ((ulong rest, ulong times, int value) in CollectionsMarshal.AsSpan(affected))
        {
            ulong sum = rest + (times * site);
            Work += 25;
            if ((settled.TryGetValue(sum, out int other) || moved.TryGetValue(sum, out other)) && other != value)
                return false;
            moved[sum] = value;
        }
        return true;
    }
}
