namespace VecComp.Coding.Design;

/// <summary>
/// The paper's Algorithm 1, for a link without noise: a real vector that is orthogonal to no α, so that two
/// values never share a sum. Two inputs have an α orthogonal to v exactly when they project alike on v, so the
/// recursion runs over groups of inputs and the α themselves are never listed.
/// </summary>
internal static class NonOrthogonal
{
    /// <summary>
    /// Adds the null-space term. What is orthogonal to every α is a shift of each constellation, and the shift that
    /// leaves the least energy is the one that centres it.
    /// </summary>
    public static double[][] Design(DesignProblem problem, int slots) => problem.Centre(
    [
        Find(problem, [.. problem.Sets.Select(set => new Group(set, [.. Enumerable.Range(0, set.Count)]))]),
        .. Enumerable.Range(1, (2 * slots) - 1).Select(_ => new double[problem.Points]),
    ]);

    private static double[] Find(DesignProblem problem, Group[] groups)
    {
        groups = [.. groups.Where(group => group.Differing >= 0)];
        double[] v = new double[problem.Points];
        if (groups is [])
            return v;

        // A constellation's first point stays at the origin, until the null-space term moves it.
        var terms = new Term[problem.Points];
        int length = groups[0].Set.Difference(groups[0].Inputs[0], groups[0].Differing, terms);
        foreach ((int point, int times) in terms.AsSpan(0, length))
            v[point] = point % problem.Levels == 0 ? 0 : times;

        double[] y = Find(problem, [.. groups.SelectMany(group => group.Inputs.Zip(group.Project(v))
            .GroupBy(each => each.Second, each => each.First).Select(alike => new Group(group.Set, [.. alike])))]);
        double scale = groups.Max(group => group.LargestRatio(y, v)) + 1;
        return [.. v.Zip(y, (along, rest) => (scale * along) + rest)];
    }

    private sealed record Group(InputSet Set, int[] Inputs)
    {
        /// <summary>An input whose value differs from the first's, or −1.</summary>
        public int Differing => Inputs.FirstOrDefault(input => Set.Classes[input] != Set.Classes[Inputs[0]], -1);

        public double[] Project(double[] vector) =>
            [.. Inputs.Select(input => Set[input].ToArray().Sum(point => vector[point]))];

        /// <summary>The greatest |⟨y, α⟩ / ⟨v, α⟩| over the α that are not orthogonal to v.</summary>
        public double LargestRatio(double[] y, double[] v)
        {
            double[] onY = Project(y), onV = Project(v);
            double largest = 0;
            for (int i = 0; i < Inputs.Length; i++)
            {
                for (int j = 0; j < i; j++)
                {
                    if (onV[i] != onV[j] && Set.Classes[Inputs[i]] != Set.Classes[Inputs[j]])
                        largest = Math.Max(largest, Math.Abs((onY[i] - onY[j]) / (onV[i] - onV[j])));
                }
            }
            return largest;
        }
    }
}
