using System.Numerics;
using VecComp.Coding;
using VecComp.Common;
using VecComp.Link.Check;
using VecComp.Link.Frames;
using VecComp.Link.Receiver;
using VecComp.Link.Transmitter;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Check;

/// <summary>Nodes and a checker with an ideal adder between them, in place of the air.</summary>
internal sealed class CheckBench
{
    private readonly SeededRandom random = new(1);
    private readonly SymbolEstimates estimates = new();
    private readonly FrameFormat format;
    private readonly CheckEncoder[] encoders;
    private readonly BlockChecker checker;
    private DataRound round = null!;

    public CheckBench(string keys, Func<CheckPlan, CheckPlan>? adjust = null)
    {
        var plan = Jobs.Plan($"mode=mmse streams=1 spread=1 {keys}");
        (Link, format) = (plan.Link.WithCheck((adjust ?? (check => check))(plan.Link.Check!)), plan.Format);
        (encoders, checker) = ([.. Nodes.Select(node => new CheckEncoder(Link, node))], new BlockChecker(Link));
    }

    public LinkPlan Link { get; }

    /// <summary>[node][row].</summary>
    public int[][] Levels { get; private set; } = [];

    public DecodedRows Rows { get; private set; } = null!;

    /// <summary>Of the last frame, before the check.</summary>
    public int WrongBefore { get; private set; }

    private IEnumerable<int> Nodes => Enumerable.Range(0, Link.Nodes);

    /// <summary>Adds up a new frame of random readings, of which one in fifty is missing if any may be.</summary>
    /// <param name="noise">The variance, in squared minimum distances.</param>
    public CheckBench Send(int rows, int blocks, double noise = 1e-4)
    {
        round = new DataRound((round?.Number ?? 0) + 1, format, 0, rows, [], true, null) { Blocks = blocks };
        FramePlan frame = Link.Frame(round);
        Levels = [.. Nodes.Select(node => Enumerable.Range(0, rows).Select(_ =>
            Link.Absences && node > 0 && random.NextInt(50) == 0 ? -1 : random.NextInt(Link.Code.Quantiser.Levels))
            .ToArray())];
        estimates.Begin(frame);
        double variance = noise * ((Codebook)Link.Code).SquaredDistance;
        estimates.Variances.Fill((float)variance);
        for (int at = 0; at < estimates.Count; at++)
            estimates.Sums.Set(at, Math.Sqrt(variance / 2) * new Complex(random.NextGaussian(), random.NextGaussian()));

        var own = new Simd.ComplexPlanes(1, estimates.Count);
        foreach (int node in Nodes)
        {
            own.All.Clear();
            new CodewordTable(Link.Code, node).Write(frame.Layout, Levels[node], true, own[0]);
            new CodewordTable(Link.Code.CheckCode!.Code, node).Write(
                frame.Checks, encoders[node].Encode(round.Number, 0, frame, Levels[node]), false,
                own[0].Slice(frame.Layout.Elements, frame.Checks.Elements));
            VecComp.Dsp.Kernels.Vectors.AddScaled(own[0].Slice(0, estimates.Count), 1, estimates.Sums);
        }
        return this;
    }

    /// <summary>Moves the first node to another level in one row, as an error that looks clean would.</summary>
    public CheckBench Forge(int row)
    {
        int level = Levels[0][row], levels = Link.Code.Quantiser.Levels;
        int other = (level + 1 + random.NextInt(levels - 1)) % levels;
        for (int slot = 0; slot < Link.Code.Slots; slot++)
        {
            int at = estimates.Frame.Layout.IndexOf(row, slot);
            Complex change = Link.Code.Point(0, other, slot) - Link.Code.Point(0, level, slot);
            estimates.Sums.Set(at, estimates.Sums[at] + change);
        }
        return this;
    }

    /// <param name="believed">What the computation point takes the round to be.</param>
    public CheckOutcome Receive(Func<DataRound, DataRound>? believed = null)
    {
        FramePlan frame = estimates.Frame;
        bool[] heard = [.. Nodes.Select(_ => true)];
        RowDecoder data = new RowDecoder(Link.Code, 1).For(frame.Layout, 0);
        RowDecoder checks = new RowDecoder(Link.Code.CheckCode!.Code, 1).For(frame.Checks, frame.Layout.Elements);
        foreach (RowDecoder decoder in (RowDecoder[])[data, checks])
        {
            decoder.HardDecide(estimates, heard);
            decoder.AssessReliability(estimates);
        }
        Rows = data.Rows;
        WrongBefore = Enumerable.Range(0, Rows.Count).Count(IsWrong);
        return checker.Verify(believed?.Invoke(round) ?? round, frame, heard, data, checks);
    }

    public bool IsWrong(int row)
    {
        int[] levels = [.. Levels.Select(own => own[row])];
        double[] truth = new double[Rows.Values.Length];
        Link.Code.Evaluate(levels, truth);
        return Rows.Nodes[row] != levels.Count(level => level >= 0)
            || truth.Index().Any(one => !Link.Code.Agrees(Rows.Values[one.Index][row], one.Item));
    }

    public int WrongAndChecked() => Enumerable.Range(0, Rows.Count).Count(row => Rows.IsChecked[row] && IsWrong(row));
}
