using System.CommandLine;
using System.Numerics;
using System.Runtime.InteropServices;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;
using VecComp.Files.Settings;
using VecComp.Hosting;
using VecComp.Link.Receiver;
using VecComp.Simd;
using VecComp.Workbench.Bench;

namespace VecComp.Benchmarks;

/// <summary>
/// The reference frame through our data path and whole chain, and through a data path of FFTW and VOLK.
/// </summary>
internal static class ReceiverBenchmark
{
    private const int FramesInAStretch = 400;

    public static Command Create() =>
        new Command("receiver", "The data path and the chain against FFTW with VOLK, and two threads against one.")
            .Does((_, cancel) => Run(cancel));

    private static void Run(CancellationToken cancel)
    {
        Peers.Require();
        BenchFrame frame = BenchFrame.Simulate(SettingsFile.Empty, cancel);
        BenchFrame uncabled =
            BenchFrame.Simulate(SettingsFile.Empty.Override("clocks", "free", "the benchmark"), cancel);
        var ours = new DataPath(frame);
        var peer = new NativePath(frame, ours);
        var chain = new Chain(frame);
        ours.Run();
        foreach (bool allBins in (bool[])[false, true])
            Verdicts.RequireSame("data path", peer.Beside(ours, allBins));

        double[] seconds = Race.BestSeconds(
            Verdicts.RaceTime, cancel, () => peer.Run(allBins: false), () => peer.Run(allBins: true), ours.Run,
            chain.Run, new Chain(uncabled).Run);
        double native = frame.DataSamples / Math.Min(seconds[0], seconds[1]) / 1e6;
        void Print(string what, double msps, double least) =>
            Verdicts.Print(
                what, $"{msps:N0} MS/s", $"{native:N0} MS/s, FFTW and VOLK's data path", msps / native, least);
        Print("data path", frame.DataSamples / seconds[2] / 1e6, 1);
        Print("chain", frame.InputSamples / seconds[3] / 1e6, 0.5);
        Print("chain, free clocks", uncabled.InputSamples / seconds[4] / 1e6, 0.5);

        using var two = new FrameRing(frame.Link, workers: 1);
        double[] rates = [.. Race
            .BestSeconds(2 * Verdicts.RaceTime, cancel, () => RunAlone(chain), () => chain.Run(two, FramesInAStretch))
            .Select(stretch => (double)FramesInAStretch * frame.InputSamples / stretch / 1e6)];
        Verdicts.Print(
            "chain on two threads", $"{rates[1]:N0} MS/s", $"{rates[0]:N0} MS/s on one", rates[1] / rates[0], 1.7);
    }

    /// <summary>One thread at its best: without the ring, whose several slots would crowd its cache.</summary>
    private static void RunAlone(Chain chain)
    {
        for (int frame = 0; frame < FramesInAStretch; frame++)
            chain.Run();
    }

    private sealed class NativePath
    {
        private readonly BenchFrame frame;
        private readonly int streams, firstWindow;
        private readonly nint path;

        public NativePath(BenchFrame frame, DataPath ours)
        {
            (this.frame, streams) = (frame, frame.Round.Format.Streams);
            firstWindow = (int)(ours.Demodulator.WindowSample(frame.Frame.FirstDataSymbol) - frame.Capture.StartSample);

            // The conjugate and the modem's scale go into the weights, so the peer pays for neither.
            ComplexPlanes weights = ours.Combiner.Weights;
            float[] byBin = new float[2 * weights.Rows * Fft.Size];
            for (int i = 0; i < weights.Rows * Ofdm.Subcarriers; i++)
            {
                (int row, int subcarrier) = Math.DivRem(i, Ofdm.Subcarriers);
                Complex weight =
                    Complex.Conjugate(weights[row, subcarrier]) * Math.Sqrt(OfdmModem.NoiseGain / Fft.Size);
                (byBin[At(row, subcarrier)], byBin[At(row, subcarrier) + 1]) =
                    ((float)weight.Real, (float)weight.Imaginary);
            }
            path = Peers.CreateDataPath(frame.Link.ReceiveAntennas, streams, frame.Frame.DataSymbols, byBin);
        }

        public nint Run(bool allBins)
        {
            SampleBlock samples = frame.Capture.Samples;
            return Peers.RunDataPath(path, ref MemoryMarshal.Cast<Iq16, short>(samples[0])[2 * firstWindow],
                samples.Capacity, allBins ? 1 : 0);
        }

        public IEnumerable<(Complex Ours, Complex Peer)> Beside(DataPath ours, bool allBins)
        {
            float[] sums = new float[2 * frame.Frame.DataSymbols * streams * Fft.Size];
            Marshal.Copy(Run(allBins), sums, 0, sums.Length);
            return Enumerable.Range(0, ours.Estimates.Count).Select(i =>
            {
                int at = At(i / Ofdm.Subcarriers, i % Ofdm.Subcarriers);
                return (ours.Estimates.Sums[i], new Complex(sums[at], sums[at + 1]));
            });
        }

        private static int At(int row, int subcarrier) =>
            2 * ((row * Fft.Size) + ((Ofdm.BinOf(subcarrier) + Fft.Size) % Fft.Size));
    }
}
