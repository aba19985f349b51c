using VecComp.Link.Check;
using VecComp.Link.Mac;

namespace VecComp.Tests.Link.Mac;

public class BlockLengthTests
{
    // Frames of 1,000 rows: . clean, n noise that accounts for 7 wrong rows, F a block failed, - not checked.
    [Theory]
    [InlineData("", 256)]
    [InlineData(".", 1024)]
    [InlineData("n", 100)]
    [InlineData("F-F", 64)]
    [InlineData("FFFFF", 32)]
    public void Blocks_are_as_long_as_can_be_mended(string frames, int rows)
    {
        var length = new BlockLength(new LinkTuning(), plannedMissRate: 0);
        foreach (char frame in frames)
            length.Take(new CheckOutcome(frame == '-' ? 0 : 4, frame == 'F' ? 1 : 0, 0, frame == 'n' ? 7 : 0), 1000);
        Assert.Equal(rows, length.Rows);
    }
}
