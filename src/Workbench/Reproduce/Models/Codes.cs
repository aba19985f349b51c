using VecComp.Coding;
using VecComp.Coding.Design;
using VecComp.Coding.Functions;
using VecComp.Coding.Sections;

namespace VecComp.Workbench.Reproduce.Models;

/// <summary>The product's codes, chosen by name and not by the planner. A level stands for its own number.</summary>
internal static class Codes
{
    public static IReadOnlyList<Function> Functions(int nodes, int levels, params IEnumerable<string> names) =>
        FunctionSpecs.Parse(names, AlphabetOf(nodes, levels), "");

    /// <param name="rows">A coefficient for each node, for each output.</param>
    public static IReadOnlyList<Function> Weighted(int levels, int[][] rows) => FunctionKinds.Create(
        [.. rows.Select((row, index) => new Definition($"f{index}", "affine", [.. row.Select(a => (double)a), 0]))],
        AlphabetOf(rows[0].Length, levels));

    /// <summary>One digit is PAM, and two are the QAM of SumComp and of the paper's convolution.</summary>
    public static Codebook Digits(IReadOnlyList<Function> functions, int digits) =>
        new(functions, new Layout(false, false, [.. Layout.Sliced(functions, false).Select(_ => digits)]));

    public static Codebook Sum(int nodes, int levels, int digits) => Digits(Functions(nodes, levels, "sum"), digits);

    public static Codebook Histogram(IReadOnlyList<Function> functions) => new(functions, new Layout(false, true, []));

    /// <summary>The paper's Algorithm 2 for each function in turn: a slot each, and the weights |f_i − f_j|².</summary>
    public static Codebook Designed(IReadOnlyList<Function> functions, CancellationToken cancel)
    {
        var designer = new Designer(DesignObjective.Mse, false, Designer.Ordinary) { Method = DesignMethod.Randomised };
        ConstellationSection Design(Function function) =>
            ConstellationSection.Verified(designer.Design([function], [1], null, cancel)[0][0]);
        return new Codebook(functions, new Layout(false, false, []), [.. functions.Select(Design)]);
    }

    private static Alphabet AlphabetOf(int nodes, int levels) => new(nodes, new Quantiser(0, levels - 1, levels));
}
