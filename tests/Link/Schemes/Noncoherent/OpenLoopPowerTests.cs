using VecComp.Link.Schemes.Noncoherent;

namespace VecComp.Tests.Link.Schemes.Noncoherent;

public class OpenLoopPowerTests
{
    [Theory]
    [InlineData(14, 2, 6)]
    [InlineData(23, 2, -3)]
    [InlineData(0, 2, 10)]
    [InlineData(double.NaN, 2, 0)]
    [InlineData(14, 100, 0)]
    public void A_node_makes_up_for_a_change_in_its_beacon_unless_it_has_long_been_silent(
        double laterSnrDb, long laterRound, double correctionDb)
    {
        var power = new OpenLoopPower();
        power.TakeBeacon(20);
        Assert.Equal(0, power.CorrectionDb(1));
        for (int beacon = 0; beacon < 50; beacon++)
            power.TakeBeacon(laterSnrDb);
        Assert.Equal(correctionDb, power.CorrectionDb(laterRound), 0.01);
    }
}
