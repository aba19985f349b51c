using CsCheck;
using Google.Protobuf;
using Serilog.Core;
using VecComp.Common;
using VecComp.Dsp.Sync;
using VecComp.Link.InBand;
using VecComp.Link.Mac;
using VecComp.Protocol.Access;
using VecComp.Protocol.Control;
using VecComp.Protocol.InBand;
using VecComp.Simulator;
using VecComp.Tests.Support;
using VecComp.Transceiver.Feeds;
using VecComp.Transceiver.InBand.ComputationPoint;
using VecComp.Transceiver.InBand.Node;
using VecComp.Transceiver.Node;
using VecComp.Transceiver.Results;

namespace VecComp.Tests.InBand;

public class InBandMessageTests
{
    private static readonly InBandKeys Keys = InBandTestbed.PublicKeys, Others = new("another token"u8);
    private static readonly Stamp Stamp = new(0xC0FFEE, (1L << 40) + 5);

    [Fact]
    public void A_block_opens_only_with_its_key_and_every_bit_intact()
    {
        var message = new Downlink { NextRow = 7, Finished = true };
        byte[] block = Keys.Seal(message, Stamp, 40);
        Assert.Equal((message, Stamp), Keys.OpenDownlink(block));
        Assert.Null(Others.OpenDownlink(block));
        Assert.All(Enumerable.Range(0, 8 * block.Length), bit => Assert.Null(
            Keys.OpenDownlink([.. block.Select((one, at) => (byte)(one ^ (at == bit / 8 ? 1 << (bit % 8) : 0)))])));
        Assert.All(Enumerable.Range(0, block.Length), length => Assert.Null(Keys.OpenDownlink(block[..length])));
    }

    /// <summary>The bytes come from Python's hmac and hashlib, by docs/air-control.md.</summary>
    [Fact]
    public void The_keys_and_the_envelope_are_those_of_release_0_2_0()
    {
        InBandKeys keys = new AccessToken("the-token-of-a-fixture", "the test").InBandKeys;
        Assert.Equal(16462791676756571655, keys.BeaconSeed);
        Assert.Equal(
            "eeffc00005000000000104003007600100000000000000000000000000000000d8745974f44f8056",
            Convert.ToHexStringLower(keys.Seal(new Downlink { NextRow = 7, Finished = true }, Stamp, 40)));
    }

    [Fact]
    public void A_burst_opens_only_as_the_answer_to_its_own_block()
    {
        var message = new Uplink { Place = 3, Nonce = 9 };
        byte[] burst = Keys.Seal(message, Stamp, 40);
        Assert.Equal(message, Keys.OpenUplink(burst, Stamp));
        Assert.Null(Keys.OpenUplink(burst, Stamp with { Time = Stamp.Time + 1 }));
        Assert.Null(Keys.OpenUplink(burst, Stamp with { Run = 1 }));
        Assert.Null(Others.OpenUplink(burst, Stamp));
        Assert.Null(Keys.OpenUplink(Keys.Seal(new Downlink(), Stamp, 50)[10..], Stamp));
    }

    [Fact]
    public void A_set_of_nodes_keeps_its_members_and_is_never_longer_than_a_bitmap()
    {
        foreach (bool[] flags in Gen.Double[0, 1].SelectMany(share =>
            Gen.Double[0, 1].Select(draw => draw < share * share).Array[1, 300]).Cases(200))
        {
            var set = NodeSet.Of(Enumerable.Range(0, flags.Length).Where(place => flags[place]), flags.Length);
            Assert.Equal(flags, flags.Select((_, place) => set?.Has(place) == true));
            Assert.InRange(set?.CalculateSize() ?? 0, 0, 3 + (flags.Length / 8));
        }
    }

    /// <summary>
    /// They are authentic, as from another release or a faulty host. A node may refuse them in a line.
    /// </summary>
    [Fact]
    public void Mutated_blocks_crash_no_node()
    {
        var field = new Field("nodes=2 mode=reciprocal row_interval=20ms frame_symbols=8", 4);
        field.StartAll(but: 0).Testbed.Start(0, adjust: identity => identity with { DrawNonce = () => 7 });
        (BeaconListener listener, List<(BeaconMeasurement Beacon, Downlink Block)> heard) = Overhear(field);
        Assert.Contains(heard, one => one.Block is { Gains: not null } or { Enquiry.WantsCsi: true });
        Mutations.Check(
            random =>
            {
                var identity = new NodeIdentity("1", Keys, () => 7) { Log = Logger.None };
                using var feed = new Zeros();
                var node = new NodeSession(field.Plan.Link, ["a", "b"], 0, identity, listener, feed, null);
                var job = new Reassembly(JobNotices.MostBytes);
                foreach ((BeaconMeasurement beacon, Downlink sent) in heard)
                {
                    Downlink block = random.NextInt(2) == 0 ? MessageMutations.OfFields(sent, random) : sent;
                    node.Answer(beacon, BeaconKind.Fresh, block, Stamp);
                    if (block.Fragment is { } fragment && job.Take(fragment) is { } notice)
                        JobNotices.Unpack(notice);
                }
            },
            error => error is InputException or RunException,
            thinning: 2);
    }

    [Fact]
    public void Mutated_requests_and_reports_do_not_stop_the_scheduler()
    {
        var plan = Jobs.Plan("nodes=2 mode=mmse control=air");
        var burst = new UplinkBurst([], 100, 20);
        var status = new StatusReport(500, true) { Health = default(NodeHealth), EffectiveSnrDb = 20 };
        var good = new Uplink { Place = 1, Nonce = 7, Status = Wire.Encode(status, 0), SnrDb = 20, CsiBytes = 200 };
        int granted = 0;
        for (ulong seed = 0; seed < 500; seed++)
        {
            var random = new SeededRandom(seed);
            var roster = new Roster(plan.Job.NodeNames, Logger.None);
            (Enquiries enquiries, RoundScheduler scheduler) = (new(plan, roster), new(plan, pipelined: true));
            roster.Take(new JoinRequest(good, burst));
            roster.Take(new JoinRequest(MessageMutations.OfFields(good, random), burst));
            for (TimeSpan now = default; now.TotalSeconds < 20; now += TimeSpan.FromSeconds(4))
            {
                double snrDb = 20;
                if (enquiries.Open(now, ref snrDb) is { } asked)
                    enquiries.Take(asked, (int)asked.Places[0], MessageMutations.OfFields(good, random), burst, now);
                scheduler.TakeLatest([roster[0]?.Status, roster[1]?.Status]);
                if (scheduler.Next(now) is not { } round)
                    continue;
                StatusReport?[] reports = [.. round.Grants.Select((grant, place) => roster[place]?.Answer(grant))];
                round = scheduler.TakeReports(round, reports, now);
                granted += new GrantBroadcast(roster).Carry(round, []).Message is null ? 0 : 1;
            }
        }
        Assert.InRange(granted, 100, 2500);
    }

    [Fact]
    public void Mutated_results_are_dropped_or_whole()
    {
        var rows = new ResultRows
        {
            Columns = { new ResultColumn { Values = { 1.5, double.NaN }, Picks = { 0, 1, 0 } } },
            Nodes = { 2, 0, 2 },
            Statuses = ByteString.CopyFrom(0, 2, 1),
        };
        Mutations.Check(
            random =>
            {
                byte[] packed = random.NextInt(2) == 0
                    ? Mutations.Mutate(Compression.Pack(rows, 1), random)
                    : Compression.Pack(MessageMutations.OfFields(rows, random), 1);
                ResultRows batch = ResultBatch.Unpack(packed, 1) ?? throw new InputException("Dropped.");
                double[] values = [.. batch.Columns[0].Picks.Select(pick => batch.Columns[0].Values[(int)pick])];
                Assert.Equal((values.Length, values.Length), (batch.Nodes.Count, batch.Statuses.Length));
            },
            error => error is InputException);
    }

    /// <summary>Runs the job, with a radio beside it that only listens.</summary>
    private static (BeaconListener, List<(BeaconMeasurement, Downlink)>) Overhear(Field field)
    {
        MemoryRadio radio = field.Testbed.Attach("listener", 2, isNode: true);
        var listener = new BeaconListener(radio, Keys.BeaconSeed, BeaconHeader.MostLeadSamples, realTime: false);
        var demodulator = new DownlinkDemodulator(2, 0);
        List<(BeaconMeasurement, Downlink)> heard = [];
        field.Testbed.Tick += () =>
        {
            for ((bool more, BeaconMeasurement? beacon) = (true, null); more;)
            {
                (more, beacon) = listener.Listen(TimeSpan.Zero);
                if (beacon is not null && demodulator.Read(listener.Detector, beacon) is { } block)
                    heard.Add((beacon, Keys.OpenDownlink(block)!.Value.Message));
            }
        };
        field.Run();
        return (listener, heard);
    }

    private sealed class Zeros : IFeed
    {
        public CancellationToken Failed => default;

        public bool IsLive => true;

        public string Heading(CancellationToken cancel) => "";

        public ReadingQueue Open(VecComp.Link.Frames.LinkPlan link)
        {
            var queue = new ReadingQueue(8);
            queue.AddReserved(new double[8]);
            return queue;
        }

        public void Prepare(long firstRow, long rowsWanted)
        {
        }

        public void ThrowIfFailed()
        {
        }

        public void Dispose()
        {
        }
    }
}
