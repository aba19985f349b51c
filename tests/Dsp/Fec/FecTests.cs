using VecComp.Common;
using VecComp.Dsp.Fec;
using VecComp.Dsp.Modulation;
using VecComp.Simd;

namespace VecComp.Tests.Dsp.Fec;

public class FecTests
{
    private readonly SeededRandom random = new(1);

    public static TheoryData<int> Schemes => [.. Mcs.All.Select(mcs => mcs.Index)];

    [Fact]
    public void A_single_one_gives_the_generators()
    {
        byte[] coded = Encode(1);
        string Stream(int first) => string.Concat(Enumerable.Range(0, 7).Select(step => coded[first + (2 * step)]));
        Assert.Equal((Convert.ToInt32("133", 8), Convert.ToInt32("171", 8)), (Binary(Stream(0)), Binary(Stream(1))));
        Assert.DoesNotContain((byte)1, coded[14..]);
    }

    [Fact]
    public void The_decoder_finds_the_message_that_a_search_of_all_would()
    {
        var code = new ConvolutionalCode();
        for (int trial = 0; trial < 300; trial++)
        {
            short[] soft = [.. Encode(0).Select(_ => (short)(random.NextInt(511) - ConvolutionalCode.MostSoft))];
            int Metric(int message) => Encode((byte)message).Zip(soft, (bit, value) => (1 - (2 * bit)) * value).Sum();
            byte[] decoded = new byte[1];
            code.Decode(soft, decoded);
            Assert.Equal(Enumerable.Range(0, 256).Max(Metric), Metric(decoded[0]));
        }
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public void A_scheme_holds_at_its_least_snr_and_fails_well_below_it(int index)
    {
        Mcs mcs = Mcs.All[index];
        Assert.InRange(Losses(mcs, mcs.LeastSnrDb), 0, 2);
        Assert.InRange(Losses(mcs, mcs.LeastSnrDb - 6), 90, 100);
    }

    private static int Binary(string bits) => Convert.ToInt32(bits, 2);

    private static byte[] Encode(byte message)
    {
        byte[] coded = new byte[ConvolutionalCode.CodedBits(1)];
        ConvolutionalCode.Encode([message], coded);
        return coded;
    }

    /// <summary>Of 100 messages, on two antennas, with the channel estimated from one symbol.</summary>
    private int Losses(Mcs mcs, double snrDb)
    {
        (ControlMapper mapper, ControlDemapper demapper, int symbols) = (new(), new(2), mcs.SymbolsFor(100));
        var heard = new ComplexPlanes(2, Ofdm.Subcarriers);
        return Enumerable.Range(0, 100).Count(_ =>
        {
            byte[] message = [.. Enumerable.Range(0, mcs.BytesIn(symbols)).Select(_ => (byte)random.NextInt(256))];
            ComplexPlanes sent = mapper.Map(message, mcs, symbols);
            var gains = new[] { random.NextPhase(), random.NextPhase() };
            for (int symbol = -1; symbol < symbols; symbol++)
            {
                for (int at = 0; at < 2 * Ofdm.Subcarriers; at++)
                {
                    heard[at % 2, at / 2] = random.NextComplexGaussian() + (gains[at % 2]
                        * Math.Sqrt(Decibels.ToPower(snrDb) / 2) * (symbol < 0 ? 1 : sent[symbol, at / 2]));
                }
                if (symbol < 0)
                    demapper.Begin(heard, mcs, symbols);
                else
                    demapper.Take(symbol, heard);
            }
            return !demapper.Decode().SequenceEqual(message);
        });
    }
}
