using System.Numerics.Tensors;
using VecComp.Dsp;

namespace VecComp.Link.Receiver;

/// <summary>
/// Measures interference on idle resources, for frames that have too few residuals to show it. A frame of few symbols
/// cannot show a tone, so the symbols after it are measured. A long spread leaves too few estimates in a symbol to show
/// a burst, so the guard band is measured.
/// </summary>
internal sealed class IdleResourceMeter
{
    private const int FewSymbols = 8;
    private const int FewEstimates = 32;
    private const int SymbolsAfter = 4;
    private const int FirstEmptyBin = 108;
    private const int EmptyBins = Fft.Size - (2 * FirstEmptyBin) + 1;
    private const int MostAntennas = 2;
    private const double Sigmas = 4.5;

    /// <summary>So few samples may well show less than there is.</summary>
    private const float Caution = 2;

    private readonly SymbolEstimates after = new();
    private readonly Fft fft = new();
    private readonly ComplexPlanes spectrum = new(2, Fft.Size);
    private Planes work = new(2, 0);

    /// <summary>How much longer than the frame its capture should be.</summary>
    public static int SamplesAfter(FramePlan frame) =>
        frame.DataSymbols is > 0 and < FewSymbols ? SymbolsAfter * Ofdm.SymbolSamples : 0;

    /// <summary>Raises the variances of the estimates that interference has reached.</summary>
    public void Correct(SymbolEstimates estimates, Capture capture, Demodulator demodulator, ISumEqualiser equaliser)
    {
        FramePlan frame = estimates.Frame;
        if (work.Length < Math.Max(frame.Symbols, frame.PerSymbol))
            work = new Planes(2, Math.Max(frame.Symbols, frame.PerSymbol));
        if (SamplesAfter(frame) > 0)
            MeasureTones(estimates, demodulator, equaliser);
        if (frame.PerSymbol < FewEstimates)
            MeasureBursts(estimates, capture, demodulator);
    }

    private void MeasureTones(SymbolEstimates estimates, Demodulator demodulator, ISumEqualiser equaliser)
    {
        FramePlan frame = estimates.Frame;
        int width = frame.PerSymbol;
        Span<float> powers = work[0][..width], variances = estimates.Variances;
        powers.Clear();
        after.Begin(frame with { Layout = new RowLayout(width, 1), Checks = default });
        for (int symbol = frame.Symbols; symbol < frame.Symbols + SymbolsAfter; symbol++)
        {
            equaliser.Combine(0, demodulator.Symbol(symbol), after);
            Vectors.AddPower(after.Sums.Slice(0, width), powers);
        }

        float limit = (float)Significance.Threshold(SymbolsAfter, Sigmas);
        for (int at = 0; at < variances.Length; at++)
        {
            if (powers[at % width] / SymbolsAfter is var power && power > limit * variances[at])
                variances[at] = Caution * power;
        }
    }

    private void MeasureBursts(SymbolEstimates estimates, Capture capture, Demodulator demodulator)
    {
        FramePlan frame = estimates.Frame;
        int antennas = Math.Min(capture.Samples.Channels, MostAntennas), width = frame.PerSymbol;
        Span<float> powers = work[0][..frame.Symbols], sorted = work[1][..frame.Symbols];
        powers.Clear();
        for (int symbol = 0; symbol < frame.Symbols; symbol++)
        {
            int window = (int)(demodulator.WindowSample(symbol) - capture.StartSample);
            for (int antenna = 0; antenna < antennas; antenna++)
            {
                Samples.ToFloat(capture.Samples[antenna].Slice(window, Fft.Size), spectrum[0]);
                fft.Forward(spectrum[0], spectrum[1]);
                powers[symbol] += (float)Vectors.Energy(spectrum[1].Slice(FirstEmptyBin, EmptyBins));
            }
        }

        powers.CopyTo(sorted);
        sorted.Sort();
        float usual = sorted[sorted.Length / 2];
        double limit = usual * Significance.Threshold(EmptyBins * antennas, Sigmas + 1);
        for (int symbol = 0; symbol < frame.DataSymbols && usual > 0; symbol++)
        {
            Span<float> own = estimates.Variances.Slice(symbol * width, width);
            if (powers[frame.FirstDataSymbol + symbol] is var power && power > limit)
                TensorPrimitives.Multiply(own, Caution * power / usual, own);
        }
    }
}
