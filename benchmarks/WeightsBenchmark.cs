using System.CommandLine;
using System.Numerics;
using System.Runtime.InteropServices;
using VecComp.Common;
using VecComp.Dsp.Combining;
using VecComp.Dsp.Modulation;
using VecComp.Hosting;
using VecComp.Simd;
using VecComp.Workbench.Bench;

namespace VecComp.Benchmarks;

/// <summary>
/// MMSE weights for every subcarrier. Ours also finds each estimate's gain and variance; the peer does not.
/// </summary>
internal static class WeightsBenchmark
{
    private const int Streams = 2;
    private const int PeerForms = 4;

    public static Command Create() =>
        new Command("weights", "MMSE weights against OpenBLAS and LAPACK.").Does((_, cancel) => Run(cancel));

    private static void Run(CancellationToken cancel)
    {
        Peers.Require();
        Compare(antennas: 8, columns: 8, least: 5, cancel);
        Compare(antennas: 64, columns: 16, least: 1, cancel);
    }

    private static void Compare(int antennas, int columns, double least, CancellationToken cancel)
    {
        var solver = new SumSolver(columns / Streams, Streams, antennas, Ofdm.Subcarriers);
        var weights = new ComplexPlanes(Streams * antennas, Ofdm.Subcarriers);
        Planes gains = new(Streams, Ofdm.Subcarriers), variances = new(Streams, Ofdm.Subcarriers);
        bool[] present = [.. Enumerable.Repeat(true, columns / Streams)];
        float[] channels = new float[2 * Ofdm.Subcarriers * antennas * columns],
            native = new float[2 * Ofdm.Subcarriers * weights.Rows];
        var random = SeededRandom.For(1, "weights");
        for (int i = 0; i < channels.Length / 2; i++)
        {
            (int subcarrier, int entry) = Math.DivRem(i, antennas * columns);
            Complex gain = solver.Channels[entry, subcarrier] = 3 * random.NextComplexGaussian();
            (channels[2 * i], channels[(2 * i) + 1]) = ((float)gain.Real, (float)gain.Imaginary);
        }

        void Ours() => solver.SolveMmse(present, weights, gains, variances);
        Action[] peers = [.. Enumerable.Range(0, PeerForms).Select(form =>
            (Action)(() => Peers.MmseWeights(Ofdm.Subcarriers, antennas, columns, Streams, channels, native, form)))];
        Ours();
        foreach (Action peer in peers)
        {
            Array.Clear(native);
            peer();
            Verdicts.RequireSame("weights", Enumerable.Range(0, native.Length / 2).Select(i =>
            {
                (int subcarrier, int row) = Math.DivRem(i, weights.Rows);
                return (weights[row, subcarrier] * gains[row / antennas][subcarrier],
                    new Complex(native[2 * i], native[(2 * i) + 1]));
            }));
        }

        double[] seconds = Race.BestSeconds(Verdicts.RaceTime, cancel, [Ours, .. peers]);
        double best = seconds[1..].Min();
        Verdicts.Print(
            $"MMSE weights, {antennas}x{columns}",
            $"{seconds[0] * 1e6:N1} µs",
            $"{best * 1e6:N1} µs, OpenBLAS ({Marshal.PtrToStringUTF8(Peers.BlasKernel())})",
            best / seconds[0],
            least);
    }
}
