using VecComp.Files.Tables;

namespace VecComp.Coding.Functions;

/// <summary>Turns files of numbers into definitions that no longer need them.</summary>
internal static class CoefficientFiles
{
    /// <summary>A has a row per output and a column per node; b is one more column, or a second file.</summary>
    public static IEnumerable<Definition> Affine(string spec, string name, string[] paths, int nodes)
    {
        if (paths.Length is not (1 or 2))
        {
            throw FunctionSpecs.Error(
                spec, "name the coefficients' file, as in affine(A.csv) or affine(A.csv, b.csv).");
        }
        double[][] rows = NumberTable.Read(paths[0], out string[] headings, out string[] rowNames);
        if (nodes > 1 && rows[0].Length == 1 && rows.Length == nodes)
            (rows, headings) = ([[.. rows.Select(row => row[0])]], rowNames);
        var columns = new NodeColumns(paths[0], headings, rows, nodes);
        if (rows[0].Length == nodes + 1 && paths.Length == 1)
            return Rows(name, rows, columns);
        if (rows[0].Length != nodes)
        {
            throw FunctionSpecs.Error(
                spec, $"{paths[0]} has {rows[0].Length} columns. Give one for each of the {nodes} nodes.");
        }
        double[] offsets = paths.Length == 2 ? List(spec, paths[1]) : new double[rows.Length];
        return offsets.Length == rows.Length
            ? Rows(name, [.. rows.Zip(offsets, (row, offset) => (double[])[.. row, offset])], columns)
            : throw FunctionSpecs.Error(
                spec, $"{paths[1]} has {offsets.Length} numbers. Give one for each of the {rows.Length} outputs.");
    }

    /// <summary>The paper's Hankel form: output l is Σ a[l + k]·s[k], so L + K − 1 taps give L outputs.</summary>
    public static IEnumerable<Definition> Convolution(string spec, string name, string[] paths, int nodes)
    {
        if (paths is not [string path])
            throw FunctionSpecs.Error(spec, "name the taps' file, as in convolution(taps.csv).");
        double[] taps = List(spec, path);
        int outputs = taps.Length - nodes + 1;
        return outputs is >= 1 and <= FunctionKinds.MaximumColumns
            ? Rows(name, [.. Enumerable.Range(0, outputs).Select(first => (double[])[.. taps.AsSpan(first, nodes), 0])])
            : throw FunctionSpecs.Error(
                spec,
                $"{path} has {taps.Length} taps. For {nodes} nodes give {nodes} to " +
                $"{nodes + FunctionKinds.MaximumColumns - 1}, padding with zeros if need be.");
    }

    private static IEnumerable<Definition> Rows(string name, double[][] rows, NodeColumns? columns = null) =>
        rows.Select((row, index) =>
            new Definition(rows.Length == 1 ? name : $"{name}_{index + 1}", "affine", row) { Columns = columns });

    private static double[] List(string spec, string path)
    {
        double[][] rows = NumberTable.Read(path);
        return rows.Length == 1 || rows[0].Length == 1
            ? [.. rows.SelectMany(row => row)]
            : throw FunctionSpecs.Error(spec, $"{path} has {rows[0].Length} columns. Give one row or one column.");
    }
}
