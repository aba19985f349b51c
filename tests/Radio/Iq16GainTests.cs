using System.Numerics;
using VecComp.Common;
using VecComp.Radio;
using VecComp.Simd;

namespace VecComp.Tests.Radio;

public class Iq16GainTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 0.8)]
    [InlineData(1.0 / 16, -2.5)]
    [InlineData(16, 0)]
    public void Samples_are_multiplied_rounded_and_saturated_in_place(double magnitude, double radians)
    {
        var random = new SeededRandom(1);
        Complex gain = Complex.FromPolarCoordinates(magnitude, radians);
        Iq16[] source = [.. Enumerable.Range(0, 203).Select(_ => new Iq16(Any(), Any()))], result = [.. source];
        Iq16Gain.Apply(result, gain, result);
        foreach ((Iq16 before, Iq16 after) in source.Zip(result))
        {
            Complex exact = new Complex(before.I, before.Q) * gain;
            Assert.Equal(Math.Clamp(exact.Real, -32768, 32767), after.I, 0.51);
            Assert.Equal(Math.Clamp(exact.Imaginary, -32768, 32767), after.Q, 0.51);
        }

        short Any() => (short)random.NextInt(1 << 16);
    }
}
