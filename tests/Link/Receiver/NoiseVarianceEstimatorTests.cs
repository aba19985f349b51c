using VecComp.Common;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;
using VecComp.Files.Results;
using VecComp.Link.Frames;
using VecComp.Link.Receiver;
using VecComp.Simd;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Receiver;

/// <summary>Interference that the pilots do not see is added to a good frame, which is then received again.</summary>
public class NoiseVarianceEstimatorTests
{
    [Theory]
    [InlineData("mmse", false)]
    [InlineData("mmse", true)]
    [InlineData("aligned", false)]
    [InlineData("aligned", true)]
    public void Interference_between_the_pilots_leaves_no_row_ok_and_wrong(string mode, bool tone)
    {
        var plan = Jobs.Plan($"nodes=6 mode={mode} streams=1");
        double[][] readings = Jobs.Clustered(6, plan.Link.RowsPerFrame(plan.Format));
        var sink = new Jammer(plan.Link, readings, tone);
        (Jobs.Memory(plan, readings) with { Sinks = [sink] }).Run(null, default);
        Assert.True(sink.Wrong > 20 && sink.Ok > readings.Length, $"{sink.Wrong} wrong, {sink.Ok} ok");
        Assert.Equal(0, sink.WrongAndOk);
    }

    private sealed class Jammer(LinkPlan link, double[][] readings, bool tone) : IResultSink
    {
        public int Wrong { get; private set; }

        public int Ok { get; private set; }

        public int WrongAndOk { get; private set; }

        public void Accept(Reception clean)
        {
            double[] values = new double[4];
            for (double amplitude = 0.003; amplitude < 0.4; amplitude *= 1.5)
            {
                Reception jammed = new FrameReceiver(link).Receive(clean.Round, Jam(clean, amplitude));
                for (int row = 0; row < jammed.Round.Rows; row++)
                {
                    jammed.CopyValues(row, values);
                    bool wrong = !Jobs.IsExact(readings[row], values, jammed.Rows.Nodes[row]),
                        ok = jammed.StatusOf(row) == RowStatus.Ok;
                    (Wrong, Ok, WrongAndOk) =
                        (Wrong + (wrong ? 1 : 0), Ok + (ok ? 1 : 0), WrongAndOk + (wrong && ok ? 1 : 0));
                }
            }
        }

        private Capture Jam(Reception clean, double amplitude)
        {
            Capture capture = clean.Capture!.Value;
            FramePlan frame = link.Frame(clean.Round);
            int first = (frame.FirstDataSymbol + (tone ? 1 : 20)) * Ofdm.SymbolSamples;
            int count = (tone ? frame.DataSymbols - 2 : 5) * Ofdm.SymbolSamples;
            var random = new SeededRandom(1);
            var block = new SampleBlock(link.ReceiveAntennas, capture.Count);
            var samples = new ComplexPlanes(1, capture.Count);
            for (int antenna = 0; antenna < block.Channels; antenna++)
            {
                Samples.ToFloat(capture.Samples[antenna][..capture.Count], samples[0]);
                for (int n = first; n < first + count; n++)
                {
                    samples[0, n] +=
                        amplitude * (tone ? Vectors.Phasor((0.9 * n) + antenna) : random.NextComplexGaussian());
                }

                Samples.ToIq16(samples[0].Slice(0, capture.Count), block[antenna]);
            }
            return capture with { Samples = block };
        }
    }
}
