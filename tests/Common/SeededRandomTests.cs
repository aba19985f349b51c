using System.Numerics;
using VecComp.Common;

namespace VecComp.Tests.Common;

public class SeededRandomTests
{
    [Fact]
    public void Follows_the_reference_sequence_of_SplitMix64()
    {
        var random = new SeededRandom(1234567);
        Assert.Equal(6457827717110365317UL, random.NextBits());
        Assert.Equal(3203168211198807973UL, random.NextBits());
        Assert.Equal(9817491932198370423UL, random.NextBits());
    }

    // The golden vector was worked out from the documented formulas in arbitrary-precision integers.
    [Fact]
    public void A_named_stream_never_changes()
    {
        Assert.Equal(12736024177642143836UL, SeededRandom.For(1, "beamformer", 3).NextBits());
        Complex drawn = SeededRandom.For(1, "beamformer", 3).NextComplexGaussian();
        Assert.Equal(-1.0229050514789015, drawn.Real, 1e-12);
        Assert.Equal(-0.35525771703453385, drawn.Imaginary, 1e-12);
    }
}
