using System.Numerics;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Precoding;

namespace VecComp.Workbench.Reproduce.Models;

/// <summary>Trials of closed-loop precoding by the product's aligner, with the weakest node at full power.</summary>
internal sealed class AlignedTrials(Uplink link, SeededRandom random)
{
    private readonly Complex[] precoders = new Complex[link.Nodes * link.TransmitAntennas * link.Streams];
    private Complex[] combiner = [];
    private double amplitude;

    public AlignmentProblem Problem { get; } =
        new(link.Nodes, link.TransmitAntennas, link.ReceiveAntennas, link.Streams);

    /// <summary>New channels, and their alignment.</summary>
    public void Draw()
    {
        double gain = Math.Sqrt(link.Snr), peakPower = 0;
        foreach (ref Complex entry in Problem.Channels.AsSpan())
            entry = gain * random.NextComplexGaussian();
        combiner = Aligner.BestCombiner(Problem, null);
        for (int node = 0; node < link.Nodes; node++)
        {
            Span<Complex> precoder = precoders.AsSpan(node * link.TransmitAntennas * link.Streams);
            peakPower = Math.Max(peakPower, Problem.Precode(combiner, node, precoder));
        }
        amplitude = 1 / Math.Sqrt(peakPower);
    }

    /// <summary>One trial's ‖combiner output − Σ x_k‖², over the mean power of the sum.</summary>
    public double Nmse(Symbols symbols)
    {
        (int transmit, int receive, int streams) = (link.TransmitAntennas, link.ReceiveAntennas, link.Streams);
        Complex[] received = [.. Enumerable.Range(0, receive).Select(_ => random.NextComplexGaussian())];
        Complex[] x = new Complex[streams], errors = new Complex[streams];
        for (int node = 0; node < link.Nodes; node++)
        {
            for (int stream = 0; stream < streams; stream++)
                errors[stream] -= x[stream] = symbols.Draw(random);
            for (int from = 0; from < transmit; from++)
            {
                Complex sent = 0;
                for (int stream = 0; stream < streams; stream++)
                    sent += amplitude * precoders[(((node * streams) + stream) * transmit) + from] * x[stream];
                for (int to = 0; to < receive; to++)
                    received[to] += Problem.Channels[(((node * transmit) + from) * receive) + to] * sent;
            }
        }
        for (int index = 0; index < combiner.Length; index++)
            errors[index / receive] += Complex.Conjugate(combiner[index]) * received[index % receive] / amplitude;
        return errors.Sum(error => error.Power()) / symbols.SumPower(link);
    }
}
