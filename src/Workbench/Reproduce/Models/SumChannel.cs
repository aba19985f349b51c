using System.Numerics;
using VecComp.Coding;
using VecComp.Dsp.Kernels;

namespace VecComp.Workbench.Reproduce.Models;

/// <summary>The paper's AWGN channel: the nodes' codewords add up, with noise, and the product decodes them.</summary>
internal sealed class SumChannel(Code code, int rows)
{
    private readonly IDecoder decoder = code.CreateDecoder(rows);
    private readonly DecodedRows decoded = new(code.Columns.Count, rows) { Count = rows };
    private readonly ComplexPlanes sums = new(code.Slots, rows), received = new(code.Slots, rows);
    private readonly Planes residuals = new(code.Slots, rows);
    private readonly bool[] everyone = [.. Enumerable.Repeat(true, code.Nodes)];

    /// <summary>The mean energy of the first node's codeword when these levels are equally likely.</summary>
    /// <param name="centred">Whether their mean is taken off first, and added again by the receiver.</param>
    public static double Energy(Code code, IReadOnlyList<int> levels, bool centred) =>
        Enumerable.Range(0, code.Slots).Sum(slot =>
        {
            Complex[] points = [.. levels.Select(level => code.Point(0, level, slot))];
            Complex mean = centred ? points.Aggregate(Complex.Add) / points.Length : 0;
            return points.Average(point => (point - mean).Power());
        });

    /// <param name="levelOf">By row and node.</param>
    public void Send(Func<int, int, int> levelOf)
    {
        sums.All.Clear();
        for (int row = 0; row < rows; row++)
        {
            for (int node = 0; node < code.Nodes; node++)
            {
                int level = levelOf(row, node);
                for (int slot = 0; slot < code.Slots; slot++)
                    sums[slot, row] += code.Point(node, level, slot);
            }
        }
    }

    /// <summary>Decodes what was sent through fresh noise, to [column][row]. Valid until the next call.</summary>
    public double[][] Receive(double noisePower, SeededRandom random)
    {
        OpenLoopTrials.FillGaussian(random, noisePower, received.All);
        Vectors.AddScaled(sums.All, 1, received.All);
        Decode();
        return decoded.Values;
    }

    public void Decode() => decoder.HardDecide(received, everyone, decoded, residuals);
}
