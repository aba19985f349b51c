using System.Numerics;
using VecComp.Common;
using VecComp.Dsp.Estimation;
using VecComp.Dsp.Kernels;
using VecComp.Dsp.Modulation;
using VecComp.Simd;

namespace VecComp.Tests.Dsp.Estimation;

public class ChannelPredictorTests
{
    private const int Pairs = 32, Rays = 16;
    private const double PeriodSeconds = 5e-3, LeadSeconds = 8e-3;

    /// <summary>Holding the last measurement errs by 2 − 2·J₀(2π·f·lead), which is about (2π·f·lead)²/2.</summary>
    [Theory]
    [InlineData(3)]
    [InlineData(10)]
    public void Flat_channels_in_jakes_fading_are_predicted_ten_times_better_than_they_are_held(double dopplerHz)
    {
        var random = SeededRandom.For(1, "rays");
        (Complex Gain, double Hz)[][] rays = [.. Enumerable.Range(0, Pairs).Select(_ => Enumerable.Range(0, Rays)
            .Select(_ => (random.NextPhase() / Math.Sqrt(Rays), dopplerHz * random.NextPhase().Real)).ToArray())];
        ComplexPlanes At(double seconds)
        {
            var channels = new ComplexPlanes(Pairs, Ofdm.Subcarriers);
            for (int pair = 0; pair < Pairs; pair++)
            {
                Complex gain = rays[pair].Aggregate(
                    Complex.Zero, (sum, ray) => sum + (ray.Gain * Vectors.Phasor(Math.Tau * ray.Hz * seconds)));
                channels.Re[pair].Fill((float)gain.Real);
                channels.Im[pair].Fill((float)gain.Imaginary);
            }
            return channels;
        }

        var predictor = new ChannelPredictor(Pairs);
        for (int beacon = 0; beacon <= 40; beacon++)
            predictor.Take(At(beacon * PeriodSeconds), beacon * PeriodSeconds);
        (ComplexPlanes coefficients, ComplexPlanes predicted) =
            (new(Pairs, ExpansionBasis.AllTerms), new(Pairs, Ofdm.Subcarriers));
        predictor.Predict((40 * PeriodSeconds) + LeadSeconds, coefficients);
        for (int pair = 0; pair < Pairs; pair++)
        {
            ExpansionBasis.OfWholeBand.Synthesise(
                coefficients[pair].Slice(0, ExpansionBasis.MostTerms), predicted[pair]);
        }

        // The common phase is left to the gain loop.
        ComplexPlanes truth = At((40 * PeriodSeconds) + LeadSeconds);
        double energy = Vectors.Energy(truth.All), overlap = Vectors.Dot(truth.All, predicted.All).Magnitude;
        double error = (energy + Vectors.Energy(predicted.All) - (2 * overlap)) / energy;
        Assert.InRange(error, 0, 0.1 * Math.Pow(Math.Tau * dopplerHz * LeadSeconds, 2) / 2);
    }
}
