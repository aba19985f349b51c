using System.Text.RegularExpressions;
using VecComp.Common.Text;

namespace VecComp.Coding.Functions;

/// <summary>Reads a table that has a column for each node, and perhaps one more.</summary>
internal static partial class NodeColumns
{
    /// <summary>
    /// Columns are taken as they stand, unless their headings number the nodes, as s1 to sK do. Then they are put in
    /// that order, with a column that has no number last.
    /// </summary>
    public static double[][] Read(string path, int nodes)
    {
        double[][] rows = NumberTable.Read(path, out string[] headings);
        Match[] numbered = [.. headings.Select(heading => Numbered().Match(heading))];
        int[] places = [.. numbered.Select(match => int.TryParse(match.Groups[2].Value, out int n) ? n : nodes + 1)];
        bool ordered = places.Order().SequenceEqual(Enumerable.Range(1, places.Length))
            && numbered.Where(match => match.Success).DistinctBy(match => match.Groups[1].Value.ToUpperInvariant())
                .Count() == 1;
        foreach (double[] row in ordered ? rows : [])
            Array.Sort([.. places], row);
        return rows;
    }

    [GeneratedRegex(@"^([A-Za-z][A-Za-z _]*)([0-9]{1,4})$")]
    private static partial Regex Numbered();
}
