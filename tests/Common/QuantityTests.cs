using VecComp.Common;

namespace VecComp.Tests.Common;

public class QuantityTests
{
    [Theory]
    [InlineData("2.45 GHz", "Hz", 2.45e9)]
    [InlineData("2.45e9", "Hz", 2.45e9)]
    [InlineData("2450mhz", "Hz", 2.45e9)]
    [InlineData("7.68 MS/s", "Hz", 7.68e6)]
    [InlineData("4.1\u00A0Msps", "Hz", 4.1e6)]
    [InlineData("100 ns", "s", 1e-7)]
    [InlineData("1.5e2 µs", "s", 1.5e-4)]
    [InlineData(" \u221225 dB ", "dB", -25)]
    [InlineData("1_000", null, 1000)]
    [InlineData("+.5", null, 0.5)]
    public void A_prefix_gives_the_very_double_that_an_exponent_gives(string text, string? unit, double expected)
    {
        Assert.True(Quantity.TryParse(text, unit, out double value));
        Assert.Equal(expected, value);
    }

    [Theory]
    [InlineData("", null)]
    [InlineData("nan", null)]
    [InlineData("inf", "dB")]
    [InlineData("1e999", null)]
    [InlineData("2,450 GHz", "Hz")]
    [InlineData("915 mHz", "Hz")]
    [InlineData("5 ms", "Hz")]
    [InlineData("10 dBm", "dB")]
    [InlineData("3 dB", null)]
    [InlineData("1 2", null)]
    public void What_is_not_plainly_a_finite_number_of_the_unit_is_refused(string text, string? unit) =>
        Assert.False(Quantity.TryParse(text, unit, out _));

    [Theory]
    [InlineData("levles", "levels")]
    [InlineData("SampleRate", "sample_rate")]
    [InlineData("freq", "frequency")]
    [InlineData("srn", "snr")]
    [InlineData("banana", null)]
    public void The_nearest_word_explains_a_slip(string typed, string? expected) =>
        Assert.Equal(expected, Spelling.Nearest(typed, ["levels", "sample_rate", "frequency", "snr", "seed"]));
}
