using VecComp.Coding.Design;
using VecComp.Files.Tables;

namespace VecComp.Coding.Functions;

/// <summary>Reads a function that is given by its values.</summary>
internal static class TableFile
{
    /// <summary>
    /// A row holds an input and its value. An input that is not listed takes the value of its other orders. For two
    /// nodes the file may also be a square, with a row for each level of the first.
    /// </summary>
    public static Definition Read(string spec, string name, string[] paths, Alphabet alphabet)
    {
        (int nodes, int levels) = (alphabet.Nodes, alphabet.Levels);
        if (paths is not [string path])
            throw FunctionSpecs.Error(spec, "name the table's file, as in table(values.csv).");
        if (InputSet.Size(nodes, levels, shared: false) > UserFunction.MaximumInputs)
        {
            throw FunctionSpecs.Error(
                spec,
                $"{nodes} nodes at {levels} levels exceed a table's limit of {UserFunction.MaximumInputs:N0} inputs. " +
                "Use fewer levels, or a formula.");
        }
        double[][] rows = NumberTable.Read(path, out string[] headings, out _);
        if (nodes == 2 && rows.Length == levels && rows[0].Length == levels)
            return new Definition(name, "table", [.. rows.SelectMany(row => row)]);
        var columns = new NodeColumns(path, headings, rows, nodes);
        return rows[0].Length == nodes + 1
            ? new Definition(name, "table", Complete(spec, path, rows, alphabet)) { Columns = columns }
            : throw FunctionSpecs.Error(
                spec, $"{path} has {rows[0].Length} columns. Give the {nodes} readings and then the value.");
    }

    /// <summary>The values of the table in which node k has the place of the given one's input order[k].</summary>
    public static double[] Rearranged(double[] values, int[] order, Alphabet alphabet)
    {
        double[] rearranged = new double[values.Length];
        int[] input = new int[alphabet.Nodes];
        for (int index = 0; index < values.Length; index++, InputSet.Advance(input, alphabet.Levels, sorted: false))
            rearranged[UserFunction.IndexOf([.. order.Select(place => input[place])], alphabet.Levels)] = values[index];
        return rearranged;
    }

    private static double[] Complete(string spec, string path, double[][] rows, Alphabet alphabet)
    {
        int Index(IEnumerable<int> input) => UserFunction.IndexOf([.. input], alphabet.Levels);

        Quantiser scale = ScaleOf(spec, path, [.. rows.SelectMany(row => row[..^1])], alphabet);
        Dictionary<int, double> listed = [], inAnyOrder = [];
        bool symmetric = true;
        foreach (double[] row in rows)
        {
            int[] levels = [.. row[..^1].Select(scale.Level)];
            if (!listed.TryAdd(Index(levels), row[^1]) && listed[Index(levels)] != row[^1])
            {
                throw FunctionSpecs.Error(
                    spec, $"{path} gives two values for ({string.Join(", ", row[..^1])}). Remove one.");
            }
            int sorted = Index(levels.Order());
            symmetric &= inAnyOrder.TryAdd(sorted, row[^1]) || inAnyOrder[sorted] == row[^1];
        }

        // Only a table that is symmetric as far as it goes may leave out other orders.
        double[] values = new double[(int)InputSet.Size(alphabet.Nodes, alphabet.Levels, shared: false)];
        int[] input = new int[alphabet.Nodes];
        for (int index = 0; index < values.Length; index++, InputSet.Advance(input, alphabet.Levels, sorted: false))
        {
            if (!listed.TryGetValue(index, out values[index])
                && !(symmetric && inAnyOrder.TryGetValue(Index(input.Order()), out values[index])))
            {
                string readings = string.Join(", ", input.Select(level => $"{scale.Value(level):G6}"));
                throw FunctionSpecs.Error(spec, $"{path} has no value for ({readings}). Add a row for it.");
            }
        }
        return values;
    }

    // Inputs are the readings that the levels stand for or, failing that, the levels' numbers.
    private static Quantiser ScaleOf(string spec, string path, double[] inputs, Alphabet alphabet)
    {
        static bool IsOn(Quantiser scale, double input) =>
            Math.Abs(scale.Value(scale.Level(input)) - input) <= 0.02 * scale.Step;

        Quantiser readings = alphabet.Quantiser, numbers = new(0, alphabet.Levels - 1, alphabet.Levels);
        return new[] { readings, numbers }.FirstOrDefault(scale => inputs.All(input => IsOn(scale, input)))
            ?? throw FunctionSpecs.Error(
                spec,
                $"{path} lists the input {inputs.First(input => !IsOn(readings, input))}, which is not one of the " +
                $"{alphabet.Levels} levels from {readings.Low} to {readings.High}. Check --range and --levels.");
    }
}
