using System.Numerics;
using VecComp.Link.Mac;
using VecComp.Link.Schemes.Reciprocal;

namespace VecComp.Tests.Link.Schemes.Reciprocal;

public class GainLoopTests
{
    private const double PeriodSeconds = 5e-3, ChangeRate = 500;
    private const int Delay = 3;

    /// <summary>Holding the latest measurement would be off by the turn in three rounds: 0.09 rad at 6 rad/s.</summary>
    [Theory]
    [InlineData(1.3, 0, false, 1, 0.01)]
    [InlineData(1, 6, false, 1, 0.05)]
    [InlineData(0.7, 0, true, 0.7, 0.01)]
    public void It_takes_up_a_gain_and_a_turn_that_are_measured_rounds_later_but_not_a_cut(
        double amplitude, double radiansPerSecond, bool cut, double settledAmplitude, double mostRadians)
    {
        var loop = new GainLoop();
        loop.Restart(0, ChangeRate);
        List<Complex> received = [];
        for (int round = 1; round <= 80; round++)
        {
            if (round > Delay)
                loop.TakeMeasured(new MeasuredGain(round - Delay, received[^Delay]), ChangeRate, 0);
            double seconds = round * PeriodSeconds;
            Complex applied = loop.CorrectionAt(seconds);
            loop.TakeSent(round, seconds, applied, cut);
            received.Add(applied * Complex.FromPolarCoordinates(amplitude, 0.5 + (radiansPerSecond * seconds)));
        }
        Assert.Equal(settledAmplitude, received[^1].Magnitude, 0.01);
        Assert.Equal(0, received[^1].Phase, mostRadians);
    }
}
