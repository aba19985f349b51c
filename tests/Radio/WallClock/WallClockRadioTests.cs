using VecComp.Common;
using VecComp.Radio;
using VecComp.Radio.WallClock;
using VecComp.Simd;
using VecComp.Tests.Support;

namespace VecComp.Tests.Radio.WallClock;

/// <summary>At a rate so low that its ring holds ten seconds. No test depends on the host's being quick.</summary>
public sealed class WallClockRadioTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly Scratch folder = new();
    private readonly SampleBlock block = new(2, 600);

    public WallClockRadioTests() => WallClockAir.Create(Path, new WallClockSettings(2, 1, 2, 1e5, 2.45e9, 0));

    private string Path => folder.PathOf("air");

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_burst_in_the_past_is_late_and_a_reader_that_stays_away_overflows()
    {
        using var radio = new WallClockRadio(Path, RadioRole.ComputationPoint);
        Received first = radio.Read(block, 0, 600, Patience);
        radio.Transmit(block, 600, first.StartSample);
        Thread.Sleep(100);
        Assert.True(radio.Read(block, 0, 600, Patience).StartSample > first.EndSample);
        Assert.Equal(new RadioFaults(1, 0, 1), radio.TakeFaults());
    }

    [Fact]
    public void The_air_holds_a_burst_where_it_was_sent_and_silence_around_it()
    {
        using WallClockAir one = new(Path), other = new(Path);
        one.Send(3, 1000, Enumerable.Repeat(new Iq16(7, -7), 100).ToArray());
        Iq16[] heard = [.. other.Heard(3, 1), .. other.Heard(3, 2)];
        Assert.Equal(
            Enumerable.Range(512, 1024).Select(at => at is >= 1000 and < 1100 ? new Iq16(7, -7) : default), heard);
        Assert.True(other.Heard(3, 0).IsEmpty && other.Heard(2, 1).IsEmpty);
        Assert.True(other.Heard(3, 1 + (one.RingSamples / WallClockAir.BlockSamples)).IsEmpty);
    }

    [Fact]
    public void A_damaged_header_is_refused_or_harmless()
    {
        var random = SeededRandom.For(1, "wall-clock headers");
        using FileStream file = new(Path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0);
        byte[] header = new byte[48];
        file.ReadExactly(header);
        int refused = 0;
        for (int trial = 0; trial < 60; trial++)
        {
            byte[] damaged = [.. header];
            damaged[random.NextInt(damaged.Length)] = (byte)random.NextInt(256);
            RandomAccess.Write(file.SafeFileHandle, damaged, 0);
            Exception? error = Record.Exception(() => new WallClockRadio(Path, RadioRole.Node(1)).Dispose());
            Assert.True(error is null or InputException, $"{error}");
            refused += error is null ? 0 : 1;
        }
        Assert.InRange(refused, 5, 55);
    }
}
