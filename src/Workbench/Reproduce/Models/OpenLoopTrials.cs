using System.Numerics;
using System.Runtime.CompilerServices;
using VecComp.Air.Physics;
using VecComp.Dsp.Combining;
using VecComp.Dsp.Kernels;

namespace VecComp.Workbench.Reproduce.Models;

/// <summary>
/// A batch of open-loop trials, one in each lane, through the product's beamformers and combiners.
/// The trials of a batch share their beamformers, as the frames of a run do.
/// </summary>
internal sealed class OpenLoopTrials
{
    private const int Batch = Study.Batch;
    private const int NoiseChunk = 1024;

    private readonly Uplink link;
    private readonly BeamformerKind kind;
    private readonly SeededRandom random;
    private readonly SumSolver solver;

    // A column of a matrix is its antennas one after another, each with a lane for every trial.
    private readonly int columnLength;
    private readonly ComplexPlanes truth, channel, common, weights, sent, received, combined;
    private readonly Planes gains, variances;
    private readonly Complex[] beamformer;
    private readonly bool[] everyone;

    public OpenLoopTrials(Uplink link, BeamformerKind kind, SeededRandom random)
    {
        (this.link, this.kind, this.random) = (link, kind, random);
        solver = new SumSolver(link.Nodes, link.Streams, link.ReceiveAntennas, Batch);
        columnLength = link.ReceiveAntennas * Batch;
        truth = link.ChannelError > 0 ? new ComplexPlanes(solver.Channels.Rows, Batch) : solver.Channels;
        (channel, common) = (new(link.TransmitAntennas, columnLength), new(link.TransmitAntennas, columnLength));
        (sent, received) = (new(link.Nodes * link.Streams, Batch), new(1, columnLength));
        (weights, combined) = (new(link.Streams * link.ReceiveAntennas, Batch), new(link.Streams, Batch));
        (gains, variances) = (new(link.Streams, Batch), new(link.Streams, Batch));
        beamformer = new Complex[link.TransmitAntennas * link.Streams];
        everyone = [.. Enumerable.Repeat(true, link.Nodes)];
    }

    // The solver takes MMSE channel estimates, whitened to unit disturbance: the estimation error counts as noise.
    private double Shrinkage => 1 / (1 + link.ChannelError);

    private double Whitening => 1 / Math.Sqrt(1 + (link.Nodes * link.Snr * (1 - Shrinkage)));

    public static void FillGaussian(SeededRandom random, double power, ComplexSpan values)
    {
        for (int start = 0; start < values.Length; start += NoiseChunk)
            Noise.Fill(random, power, values.Slice(start, Math.Min(NoiseChunk, values.Length - start)));
    }

    /// <summary>New channels and beamformers.</summary>
    public void Draw()
    {
        if (link.NodeCorrelation > 0)
            FillGaussian(random, link.NodeCorrelation, common.All);
        for (int node = 0; node < link.Nodes; node++)
        {
            RandomBeamformer.Draw(random, kind, link.TransmitAntennas, beamformer);
            FillGaussian(random, 1 - link.NodeCorrelation, channel.All);
            if (link.NodeCorrelation > 0)
                Vectors.AddScaled(common.All, 1, channel.All);
            Beamform(node, 1, truth, add: false);
            if (link.ChannelError == 0)
                continue;
            Beamform(node, Shrinkage * Whitening, solver.Channels, add: false);
            FillGaussian(random, link.ChannelError, channel.All);
            Beamform(node, Shrinkage * Whitening, solver.Channels, add: true);
        }
    }

    /// <summary>Finds the paper's combiner, or the MMSE one, for the channels as the receiver knows them.</summary>
    public void Solve(bool asInPaper)
    {
        double whitening = link.ChannelError > 0 ? Whitening : 1;
        double streamPower = Shrinkage * whitening * whitening * link.Snr / link.Streams;
        if (asInPaper)
            solver.SolvePaper(everyone, streamPower, weights, gains, variances);
        else
            solver.SolveMmse(everyone, weights, gains, variances);
        Vectors.Scale(weights.All, whitening, weights.All);
    }

    /// <summary>Sends fresh symbols through fresh noise. Returns each trial's ‖combiner output − Σ x_k‖².</summary>
    public double[] Send(Symbols symbols)
    {
        ComplexSpan all = sent.All;
        for (int index = 0; index < all.Length; index++)
            all.Set(index, symbols.Draw(random));
        FillGaussian(random, 1, received.All);
        Lanes.Run(new ReceiveKernel(this));

        double[] errors = new double[Batch];
        for (int stream = 0; stream < link.Streams; stream++)
        {
            for (int trial = 0; trial < Batch; trial++)
            {
                Complex error = combined[stream, trial] * gains[stream][trial];
                for (int node = 0; node < link.Nodes; node++)
                    error -= sent[(node * link.Streams) + stream, trial];
                errors[trial] += error.Power();
            }
        }
        return errors;
    }

    /// <summary>The batch's mean error, over the mean power of the sum.</summary>
    public double Nmse(Symbols symbols) => Send(symbols).Average() / symbols.SumPower(link);

    /// <summary>G_k = H_k V_k, with the node's power shared among its streams.</summary>
    private void Beamform(int node, double scale, ComplexPlanes destination, bool add)
    {
        scale *= Math.Sqrt(link.Snr / link.Streams);
        for (int stream = 0; stream < link.Streams; stream++)
        {
            ComplexSpan column = destination.All.Slice(((node * link.Streams) + stream) * columnLength, columnLength);
            if (!add)
                column.Clear();
            for (int from = 0; from < link.TransmitAntennas; from++)
                Vectors.AddScaled(channel[from], scale * beamformer[(stream * link.TransmitAntennas) + from], column);
        }
    }

    /// <summary>Adds G·x to the noise, and takes Uᴴ of that.</summary>
    private readonly struct ReceiveKernel(OpenLoopTrials trials) : IKernel
    {
        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            ComplexSpan g = trials.truth.All, x = trials.sent.All, y = trials.received.All, u = trials.weights.All;
            for (int column = 0, at = 0; column < x.Length; column += Batch)
            {
                for (int i = 0; i < y.Length; i += T.Count, at += T.Count)
                {
                    var symbol = ComplexLanes<T>.Load(x, column + (i % Batch));
                    ComplexLanes<T>.Load(y, i).Plus(ComplexLanes<T>.Load(g, at), symbol).Store(y, i);
                }
            }
            for (int stream = 0; stream < trials.link.Streams; stream++)
            {
                for (int lane = 0; lane < Batch; lane += T.Count)
                {
                    ComplexLanes<T> sum = default;
                    for (int i = lane; i < y.Length; i += Batch)
                    {
                        sum = sum.PlusConjugate(ComplexLanes<T>.Load(u, (stream * y.Length) + i),
                            ComplexLanes<T>.Load(y, i));
                    }
                    sum.Store(trials.combined[stream], lane);
                }
            }
        }
    }
}
