using System.Numerics;
using VecComp.Coding;
using VecComp.Common;
using VecComp.Simd;

namespace VecComp.Tests.Coding;

/// <summary>Adds rows of codewords, with Gaussian noise if asked, and decodes them.</summary>
internal sealed class Bench
{
    public Bench(Code code, IReadOnlyList<int[]> levels, double noiseVariance = 0, bool[]? senders = null)
    {
        (Code, Levels) = (code, levels);
        Sums = new ComplexPlanes(code.Slots, levels.Count);
        Residuals = new Planes(code.Slots, levels.Count);
        Variances = new Planes(code.Slots, levels.Count);
        Variances.All.Fill((float)noiseVariance);
        Rows = new DecodedRows(code.Columns.Count, levels.Count) { Count = levels.Count };
        Senders = senders ?? [.. Enumerable.Repeat(true, code.Nodes)];
        Decoder = code.CreateDecoder(levels.Count);
        var random = SeededRandom.For(1, "noise");
        for (int row = 0; row < levels.Count; row++)
        {
            for (int slot = 0; slot < code.Slots; slot++)
            {
                Complex sum = noiseVariance > 0 ? Math.Sqrt(noiseVariance) * random.NextComplexGaussian() : 0;
                for (int node = 0; node < code.Nodes; node++)
                    sum += code.Point(node, levels[row][node], slot);
                Sums[slot, row] = sum;
            }
        }
        Decode();
    }

    public Code Code { get; }

    public IReadOnlyList<int[]> Levels { get; }

    public ComplexPlanes Sums { get; }

    public Planes Residuals { get; }

    public Planes Variances { get; }

    public DecodedRows Rows { get; }

    private bool[] Senders { get; }

    private IDecoder Decoder { get; }

    public static CodingRequest Request(string functions, int nodes, int levels, CodingKind kind = CodingKind.Auto) =>
        new([functions], nodes, new Quantiser(0, levels - 1, levels)) { Kind = kind };

    public static IReadOnlyList<Code> Codes(CodingRequest request) =>
        CodeCatalogue.Candidates(request, null, CancellationToken.None);

    /// <summary>Random rows; every fourth has all its nodes at one level, where sums reach their limits.</summary>
    public static int[][] RandomRows(Code code, int count, double missing = 0)
    {
        var random = SeededRandom.For(2, "levels");
        int top = code.Quantiser.Levels - 1;
        return [.. Enumerable.Range(0, count).Select(row => Enumerable.Range(0, code.Nodes)
            .Select(_ => random.NextDouble() < missing ? Quantiser.Missing
                : row % 4 == 3 ? row / 4 % 3 * top / 2 : random.NextInt(top + 1))
            .ToArray())];
    }

    /// <summary>In the order of counting, the last node fastest.</summary>
    public static int[][] EveryRow(int nodes, int levels, bool absences)
    {
        int choices = levels + (absences ? 1 : 0);
        return [.. Enumerable.Range(0, (int)Math.Pow(choices, nodes)).Select(row => Enumerable.Range(1, nodes)
            .Select(node => (row / (int)Math.Pow(choices, nodes - node) % choices) - (absences ? 1 : 0)).ToArray())];
    }

    public static bool Agree(double expected, double actual) =>
        expected.Equals(actual) || Math.Abs(expected - actual) <= 1e-9 * Math.Max(1, Math.Abs(expected));

    public void Decode()
    {
        Decoder.HardDecide(Sums, Senders, Rows, Residuals);
        Decoder.AssessReliability(Variances, Rows);
    }

    public bool IsTrusted(int row) => Rows.ErrorProbability[row] < DecodedRows.MostErrorProbability;

    public bool IsRight(int row)
    {
        double[] expected = new double[Code.Columns.Count];
        Code.Evaluate(Levels[row], expected);
        return Rows.Nodes[row] == Levels[row].Count(level => level != Quantiser.Missing)
            && expected.Index().All(column => Agree(column.Item, Rows.Values[column.Index][row]));
    }

    public void AssertExact()
    {
        for (int row = 0; row < Levels.Count; row++)
        {
            if (!IsRight(row) || !IsTrusted(row))
            {
                string values = string.Join(' ', Rows.Values.Select(column => column[row]));
                Assert.Fail(
                    $"{Code.Kind} in {Code.Slots} slots, levels {string.Join(' ', Levels[row])}: {Rows.Nodes[row]} " +
                    $"nodes, values {values}, error probability {Rows.ErrorProbability[row]}.");
            }
        }
    }
}
