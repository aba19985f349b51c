using System.Numerics;
using System.Numerics.Tensors;
using VecComp.Dsp;

namespace VecComp.Link.Schemes.Reciprocal;

/// <summary>
/// Fits a frame's superimposed real pilots: a common gain in each block, and then each node's own gain against that,
/// by least squares with Gauss-Seidel passes.
/// </summary>
/// <param name="pilots">By node.</param>
internal sealed class PilotFit(float[][] pilots)
{
    private const int Passes = 3;

    private readonly int length = pilots[0].Length;
    private readonly ComplexPlanes work = new(3, pilots[0].Length);

    /// <summary>The combiner's outputs, in the pilots' order.</summary>
    public ComplexSpan Observed => work[0].Slice(0, length);

    public bool[] Present { get; } = new bool[pilots.Length];

    public Complex[] BlockGains { get; } = new Complex[PilotPlan.Blocks];

    /// <summary>1 for a node that is aligned with the others.</summary>
    public Complex[] NodeGains { get; } = new Complex[pilots.Length];

    /// <summary>What the real parts have beyond the sum of the pilots, the nodes' gain errors included.</summary>
    public float[] Errors { get; } = new float[pilots[0].Length];

    private ComplexSpan Residual => work[1].Slice(0, length);

    /// <summary>Activity detection, starting from the granted senders. False if no node is detected.</summary>
    public bool Estimate(ReadOnlySpan<bool> senders)
    {
        senders.CopyTo(Present);
        for (bool settled = false; !settled;)
        {
            if (!FitCommon())
                return false;
            FitNodes();
            settled = true;
            double standardError = Math.Sqrt(Vectors.Energy(Residual)) / length;
            for (int node = 0; node < pilots.Length; node++)
            {
                // A node's decision flips at most once, so the loop ends.
                bool contradicted = senders[node]
                    ? NodeGains[node].Magnitude < 0.5 && standardError < 0.2
                    : NodeGains[node].Magnitude > Math.Max(0.5, 4 * standardError);
                if (contradicted && Present[node] == senders[node])
                    (Present[node], settled) = (!senders[node], false);
            }
        }
        return true;
    }

    private bool FitCommon()
    {
        ComplexSpan expected = work[2].Slice(0, length);
        expected.Clear();
        for (int node = 0; node < pilots.Length; node++)
        {
            if (Present[node])
                TensorPrimitives.Add(expected.Re, pilots[node], expected.Re);
        }
        for (int block = 0, half = length / PilotPlan.Blocks; block < PilotPlan.Blocks; block++)
        {
            ComplexSpan wanted = expected.Slice(block * half, half), seen = Observed.Slice(block * half, half);
            (Complex overlap, double energy) = (Vectors.Dot(wanted, seen), Vectors.Energy(wanted));
            if (!(overlap.Power() > energy * Vectors.Energy(seen) / half * Significance.Threshold(1, 5)))
                return false;
            BlockGains[block] = overlap / energy;
            Vectors.Mix(seen, 1 / BlockGains[block], wanted, -1, Residual.Slice(block * half, half));
        }
        Residual.Re.CopyTo(Errors);
        return true;
    }

    private void FitNodes()
    {
        ComplexSpan residual = Residual;
        for (int node = 0; node < pilots.Length; node++)
            NodeGains[node] = Present[node] ? 1 : 0;
        for (int step = 0; step < Passes * pilots.Length; step++)
        {
            float[] own = pilots[step % pilots.Length];
            float re = TensorPrimitives.Dot(own, residual.Re) / length;
            float im = TensorPrimitives.Dot(own, residual.Im) / length;
            NodeGains[step % pilots.Length] += new Complex(re, im);
            TensorPrimitives.MultiplyAdd(own, -re, residual.Re, residual.Re);
            TensorPrimitives.MultiplyAdd(own, -im, residual.Im, residual.Im);
        }
    }
}
