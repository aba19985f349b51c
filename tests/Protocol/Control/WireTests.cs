using VecComp.Link.Frames;
using VecComp.Link.Mac;
using VecComp.Link.Schemes;
using VecComp.Protocol.Control;
using VecComp.Tests.Support;

namespace VecComp.Tests.Protocol.Control;

public class WireTests
{
    [Fact]
    public void A_grant_fills_the_fields_of_version_1()
    {
        var grant = new Grant(7, GrantKind.Data, 100)
        {
            Rows = 32,
            Format = new FrameFormat(SchemeList.Aligned, 2, 1),
            TimingAdvanceSamples = 80.5,
            GainDb = -3,
            Feedback = new CsiFeedback(5, 0.25, new byte[] { 1, 2, 3 }),
        };
        Order order = Order.Parser.ParseJson("""
            {"round": 7, "duty": "DUTY_SEND_ALIGNED", "first_row": 100, "rows": 32, "streams": 2, "spread": 1,
             "advance_samples": 80.5, "gain_db": -3, "phase_radians": 0.25, "sounding_round": 5, "precoder": "AQID"}
            """);
        Assert.Equal(order, Wire.Encode(grant));
        Assert.Equal(order, Wire.Encode(Wire.Decode(order)));
    }

    [Fact]
    public void A_status_report_fills_the_fields_of_version_1_where_the_cfo_has_the_other_sign()
    {
        var report = new StatusReport(40, InputEnded: true, Ready: true)
        {
            SoundingRound = 5,
            RadioStarting = true,
            CfoUnresolved = true,
            PowerLimited = true,
            Health = new NodeHealth(9, 20, CfoHz: 300, LateBursts: 1, Underflows: 2, Overflows: 3),
        };
        Reply reply = Reply.Parser.ParseJson("""
            {"round": 7, "ready": true, "rows_read": 40, "input_ended": true, "sounding_round": 5,
             "radio_starting": true, "frequency_unsure": true, "power_limited": true,
             "health": {"beacons_heard": 9, "beacon_snr_db": 20, "carrier_offset_hz": -300, "late_bursts": 1,
                        "underflows": 2, "overflows": 3}}
            """);
        Assert.Equal(reply, Wire.Encode(report, round: 7));
        Assert.Equal(report, Wire.Decode(reply, incarnation: 0));
    }

    [Fact]
    public void Every_scheme_has_a_duty_that_gives_the_node_its_transmitter()
    {
        LinkPlan link = Jobs.Plan("nodes=2 mode=mmse").Link;
        Assert.All(SchemeList.All, scheme =>
        {
            Grant received = Wire.Decode(Wire.Encode(new Grant(1, GrantKind.Data, 0) { Format = new(scheme, 1, 1) }));
            Assert.IsType(
                scheme.CreateTransmitter(link, 0).GetType(), received.Format.Scheme.CreateTransmitter(link, 0));
        });
    }
}
