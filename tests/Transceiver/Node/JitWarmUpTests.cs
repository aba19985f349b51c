using VecComp.Link.Mac;
using VecComp.Tests.Support;
using VecComp.Transceiver.Node;

namespace VecComp.Tests.Transceiver.Node;

public class JitWarmUpTests
{
    [Theory]
    [InlineData("tx=1 clocks=ideal")]
    [InlineData("tx=4 clocks=free")]
    public void A_warm_up_goes_all_the_way_to_a_burst_wherever_the_beacon_falls(string keys)
    {
        using var warmUp = new JitWarmUp(Jobs.Plan($"nodes=4 mode=mmse {keys}").Link, new ReadingQueue(1));
        for (int round = 0; round < 90; round++)
        {
            GrantKind kind = ((GrantKind[])[GrantKind.Ranging, GrantKind.Poll, GrantKind.Sounding])[round % 3];
            Assert.Equal(kind != GrantKind.Poll, warmUp.Play(new Grant(0, kind, 0)) is not null);
        }
    }
}
