using VecComp.Protocol.Control;
using VecComp.Tests.Support;
using VecComp.Transceiver.Node;

namespace VecComp.Tests.Transceiver.Node;

public class JitWarmUpTests
{
    [Theory]
    [InlineData("tx=1 clocks=ideal")]
    [InlineData("tx=4 clocks=free")]
    public void A_rehearsal_goes_all_the_way_to_a_burst_wherever_the_beacon_falls(string keys)
    {
        using var warmUp = new JitWarmUp(Jobs.Plan($"nodes=4 mode=mmse {keys}").Link, new ReadingQueue(1));
        for (int round = 0; round < 90; round++)
        {
            Duty duty = ((Duty[])[Duty.Range, Duty.Rest, Duty.Sound])[round % 3];
            Assert.Equal(duty != Duty.Rest, warmUp.Play(new Order { Duty = duty }) is not null);
        }
    }
}
