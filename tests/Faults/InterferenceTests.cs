using System.Numerics;
using VecComp.Common;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;
using VecComp.Files.Results;
using VecComp.Link.Frames;
using VecComp.Link.Receiver;
using VecComp.Simd;
using VecComp.Tests.Support;

namespace VecComp.Tests.Faults;

/// <summary>
/// The interference that is hardest to notice, aimed at a frame and added at many strengths. The job is a sum, whose
/// code has no redundancy: any point of its lattice is a possible answer.
/// </summary>
public class InterferenceTests
{
    public enum Aim
    {
        /// <summary>A tone that lasts the whole capture, on a subcarrier that the first row uses.</summary>
        SteadyTone,

        /// <summary>A megahertz for a few data symbols.</summary>
        Patch,

        /// <summary>One subcarrier for a few data symbols.</summary>
        Blip,

        /// <summary>The whole band for one data symbol.</summary>
        Click,

        /// <summary>The whole band for one pilot symbol.</summary>
        PilotClick,

        /// <summary>A tone on the first pilot block alone.</summary>
        PilotTone,
    }

    [Theory]
    [InlineData("mode=mmse", 1, Aim.SteadyTone)]
    [InlineData("mode=mmse", 1, Aim.Patch)]
    [InlineData("mode=mmse", 1, Aim.PilotTone)]
    [InlineData("mode=mmse", 100, Aim.Patch)]
    [InlineData("mode=mmse", 100, Aim.PilotClick)]
    [InlineData("mode=mmse", 3000, Aim.Blip)]
    [InlineData("mode=mmse spread=8 snr=15", 100, Aim.SteadyTone)]
    [InlineData("mode=mmse spread=104 snr=5", 48, Aim.Blip)]
    [InlineData("mode=aligned", 1, Aim.SteadyTone)]
    [InlineData("mode=aligned", 100, Aim.Patch)]
    [InlineData("mode=aligned", 100, Aim.PilotTone)]
    [InlineData("mode=aligned", 3000, Aim.Blip)]
    [InlineData("mode=aligned", 3000, Aim.Click)]
    [InlineData("mode=reciprocal", 100, Aim.Patch)]
    [InlineData("mode=reciprocal", 3000, Aim.Click)]
    public void Of_the_rows_that_it_spoils_at_most_one_in_a_thousand_is_called_ok(string keys, int rows, Aim aim)
    {
        var plan = Jobs.Plan($"nodes=4 functions=sum streams=1 frame_symbols=48 {keys}");
        double[][] readings = Jobs.Clustered(4, Math.Min(rows, plan.Link.RowsPerFrame(plan.Format)));
        var jammer = new Jammer(plan.Link, readings, aim);
        (Jobs.Memory(plan, readings) with { Sinks = [jammer] }).Run(null, default);
        Assert.True(jammer.Wrong > 20 && jammer.Ok > 10, $"{jammer.Wrong} wrong, {jammer.Ok} ok");
        Assert.InRange(jammer.WrongAndOk, 0, jammer.Wrong / 1000);
    }

    private sealed class Jammer(LinkPlan link, double[][] readings, Aim aim) : IResultSink
    {
        private const int Trials = 200;

        private readonly SeededRandom random = new(1);

        public int Wrong { get; private set; }

        public int Ok { get; private set; }

        public int WrongAndOk { get; private set; }

        public void Accept(Reception clean)
        {
            var receiver = new FrameReceiver(link);
            for (int trial = 0; trial < Trials; trial++)
            {
                double amplitude = 1e-3 * Math.Pow(300, (double)trial / Trials);
                Reception jammed = receiver.Receive(clean.Round, Jam(clean, amplitude));
                for (int row = 0; row < jammed.Round.Rows; row++)
                {
                    double[] present = [.. readings[clean.Round.FirstRow + row].Where(double.IsFinite)];
                    bool wrong =
                        jammed.Rows.Values[0][row] != present.Sum() || jammed.Rows.Nodes[row] != present.Length;
                    bool ok = jammed.StatusOf(row) == RowStatus.Ok;
                    (Wrong, Ok) = (Wrong + (wrong ? 1 : 0), Ok + (ok ? 1 : 0));
                    WrongAndOk += wrong && ok ? 1 : 0;
                }
            }
        }

        private Capture Jam(Reception clean, double amplitude)
        {
            Capture capture = clean.Capture!.Value;
            FramePlan frame = link.Frame(clean.Round);
            (int first, Complex[] wave) = Wave(frame, capture.Count);
            var block = new SampleBlock(link.ReceiveAntennas, capture.Count);
            var samples = new ComplexPlanes(1, capture.Count);
            for (int antenna = 0; antenna < block.Channels; antenna++)
            {
                Samples.ToFloat(capture.Samples[antenna][..capture.Count], samples[0]);
                Complex gain = amplitude * random.NextComplexGaussian();
                for (int n = 0; n < wave.Length; n++)
                    samples[0, first + n] += gain * wave[n];
                Samples.ToIq16(samples[0].Slice(0, capture.Count), block[antenna]);
            }
            return capture with { Samples = block };
        }

        private (int First, Complex[] Wave) Wave(FramePlan frame, int captured)
        {
            (int symbol, int group) = Math.DivRem(
                frame.Layout.IndexOf(random.NextInt(frame.Layout.Rows), random.NextInt(frame.Layout.Slots)),
                frame.PerSymbol);
            int few = Math.Min(6, frame.DataSymbols - symbol);
            (int first, int symbols) = aim switch
            {
                Aim.Patch or Aim.Blip => (frame.FirstDataSymbol + symbol, few),
                Aim.PilotClick => (frame.PilotSymbol(random.NextInt(2), random.NextInt(frame.BlockSymbols)), 1),
                Aim.PilotTone => (frame.PilotSymbol(0, 0), frame.BlockSymbols),
                _ => (frame.FirstDataSymbol + symbol, 1),
            };
            var wave = new Complex[aim == Aim.SteadyTone ? captured : symbols * Ofdm.SymbolSamples];
            double step = Math.Tau * (Ofdm.BinOf(group) + random.NextUniform(-0.2, 0.2)) / Fft.Size;
            Complex envelope = 1;
            for (int n = 0; n < wave.Length; n++)
            {
                envelope = aim switch
                {
                    Aim.Click or Aim.PilotClick => random.NextComplexGaussian(),
                    Aim.Patch => envelope * Vectors.Phasor(0.5 * random.NextGaussian()),
                    _ => 1,
                };
                wave[n] = envelope * Vectors.Phasor(step * n);
            }
            return (aim == Aim.SteadyTone ? 0 : RoundTiming.GuardSamples + (first * Ofdm.SymbolSamples), wave);
        }
    }
}
