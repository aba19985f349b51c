using Grpc.Core;
using VecComp.Common;
using VecComp.ComputationPoint.Control;
using VecComp.Files.Readings;
using VecComp.Link.Frames;
using VecComp.Link.Mac;
using VecComp.Link.Planning;
using VecComp.Protocol.Control;
using VecComp.Simulator;
using VecComp.Tests.Support;
using VecComp.Transceiver.ComputationPoint;
using VecComp.Transceiver.Node;

namespace VecComp.Tests.ComputationPoint.Control;

/// <summary>Protobuf's own parser reads the bytes. What the fields then hold is ours to check.</summary>
public class ControlMutationTests
{
    private const string Job = "nodes=east,west functions=sum levels=4 rx=2 tx=1 channel=awgn clocks=ideal";

    [Fact]
    public void A_node_with_a_damaged_greeting_is_admitted_or_refused()
    {
        Plan plan = Jobs.Plan($"{Job} mode=mmse");
        var join = new Join { ProtocolVersion = ControlProtocol.Version, Antennas = 1 };
        var tuned = new Tuned { SampleRateHz = plan.Link.SampleRateHz, FrequencyHz = plan.Link.FrequencyHz };
        Mutations.Check(
            random =>
            {
                var sessions = new SessionManager(plan.Link, plan.Job.NodeNames, TimeSpan.Zero);
                sessions.Take(sessions.Admit(join, "here"), tuned);
                Session session = sessions.Admit(MessageMutations.OfFields(join, random), "there");
                sessions.Take(session, random.NextInt(4) == 0 ? MessageMutations.OfFields(tuned, random) : tuned);
            },
            error => error is RpcException);
    }

    [Fact]
    public void A_node_prepares_for_a_damaged_welcome_or_refuses_it() => Mutations.CheckText(
        Jobs.Plan($"{Job} mode=mmse").Link.ToJson().ToJsonString(),
        text => JitWarmUp.WarmUp(LinkPlan.Parse(text, "the welcome")));

    [Theory]
    [InlineData("mmse")]
    [InlineData("aligned")]
    [InlineData("reciprocal")]
    public void A_run_with_a_damaged_order_or_reply_ends_or_names_the_cause(string mode)
    {
        Plan plan = Jobs.Plan($"{Job} mode={mode}", rows: 3);
        Mutations.Check(
            random =>
            {
                using var readings = new ReadingsTable(plan.Job.NodeNames, [[0, 1], [2, 3], [1, 1]]);
                var testbed = new MemoryTestbed(plan.Link, MemoryRun.WorldFor(plan), readings);
                new RoundRunner(plan, testbed.Radio, new DamagingLink(testbed, random)).Run([], default);
            },
            error => error is RunException,
            thinning: 6);
    }

    /// <summary>Damages the second node's order or its reply in one of the first rounds.</summary>
    private sealed class DamagingLink(MemoryTestbed testbed, SeededRandom random) : IInstantControlPlane
    {
        private readonly int round = 1 + random.NextInt(6);
        private readonly bool damagesOrder = random.NextInt(3) > 0;

        public IReadOnlyList<StatusReport?> Exchange(IReadOnlyList<Grant> grants, CancellationToken cancel)
        {
            bool due = grants[0].Round == round;
            Order order = Wire.Encode(grants[1]);
            order = due && damagesOrder ? MessageMutations.OfFields(order, random) : order;
            IReadOnlyList<StatusReport?> reports = testbed.Exchange([grants[0], Wire.Decode(order)], cancel);
            Reply reply = Wire.Encode(reports[1]!, order.Round);
            reply = due && !damagesOrder ? MessageMutations.OfFields(reply, random) : reply;
            return [reports[0], Wire.Decode(reply, reply.Incarnation)];
        }
    }
}
