using VecComp.Air;
using VecComp.Dsp.Sync;
using VecComp.Simd;

namespace VecComp.Tests.Dsp.Sync;

public class SyncTests
{
    private const int Period = 90_000;

    [Theory]
    [InlineData(1, 25, 1)]
    [InlineData(2, 25, 1)]
    [InlineData(3, 5, 3)]
    public void A_node_reads_every_round_number_and_tracks_the_true_CFO_and_SFO(
        ulong seed, double snrDb, double withinHz)
    {
        var world = new World(new WorldSettings { Seed = seed, SnrDb = snrDb });
        Station cp = world.Attach("cp", 4, isNode: false), node = world.Attach("node1", 2, isNode: true);
        BeaconMeasurement[] beacons = Listen(cp, node, new Beacon(seed), new Beacon(seed), beacons: 8);
        Assert.Equal(
            Enumerable.Range(65_532, 8).Select(round => (ushort)round), beacons.Select(beacon => beacon.Round));

        var clock = new CfoSfoTracker(7.68e6, 2.45e9, ideal: false);
        foreach (BeaconMeasurement beacon in beacons)
            clock.Update(beacon, holdReference: false);
        double Apart(double time) => cp.Oscillator.Phase(time) - node.Oscillator.Phase(time);
        Assert.Equal((Apart(8 * Period) - Apart(0)) / Math.Tau / (8 * Period / 7.68e6), clock.OffsetHz, withinHz);

        // An answer one second on must leave when the computation point's clock has counted that second.
        BurstTiming now = clock.Predict(0, 0), later = clock.Predict(7.68e6, 0);
        double AtCp(BurstTiming timing) =>
            cp.Oscillator.Local(node.Oscillator.True(timing.StartSample + timing.FractionSamples));
        Assert.Equal(7.68e6, AtCp(later) - AtCp(now), 0.05);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(2)]
    [InlineData(10)]
    public void The_tracker_measures_the_oscillators_phase_noise(double degrees)
    {
        var world = new World(new WorldSettings { Impairments = new() { PhaseWalkDegrees = degrees } });
        Station cp = world.Attach("cp", 1, isNode: false), node = world.Attach("node1", 2, isNode: true);
        var clock = new CfoSfoTracker(7.68e6, 2.45e9, ideal: false);
        foreach (BeaconMeasurement beacon in Listen(cp, node, new Beacon(1), new Beacon(1), beacons: 60))
            clock.Update(beacon, holdReference: false);
        Assert.InRange(clock.PhaseNoiseRate / (2 * Math.Pow(double.DegreesToRadians(degrees), 2) / 5e-3), 0.4, 2.5);
    }

    [Theory]
    [InlineData(25, 20)]
    [InlineData(-60, 0)]
    public void Neither_noise_nor_another_testbeds_beacon_is_taken_for_ours(double snrDb, int audible)
    {
        int Detected(ulong seed)
        {
            var world = new World(new WorldSettings { SnrDb = snrDb });
            Station cp = world.Attach("cp", 1, isNode: false), node = world.Attach("node1", 1, isNode: true);
            return Listen(cp, node, new Beacon(2), new Beacon(seed), beacons: 20).Length;
        }

        Assert.Equal((0, audible), (Detected(seed: 1), Detected(seed: 2)));
    }

    private static BeaconMeasurement[] Listen(Station cp, Station node, Beacon sent, Beacon wanted, int beacons)
    {
        SampleBlock burst = new(cp.Channels, Beacon.Samples), heard = new(node.Channels, 3000);
        for (int i = 0; i < beacons; i++)
        {
            sent.Write(65_532 + i, burst);
            cp.Transmit(burst, 0, Beacon.Samples, cp.SampleAt(0) + (i == 0 ? Period - 9000 : i * Period));
        }

        var detector = new BeaconDetector(wanted, node.Channels);
        return [.. Enumerable.Range(0, ((beacons * Period) - 50_000) / heard.Capacity).Select(read =>
        {
            long start = node.SampleAt(0) + (read * heard.Capacity);
            node.Receive(heard, 0, heard.Capacity, start);
            return detector.Push(heard, heard.Capacity, start);
        }).OfType<BeaconMeasurement>()];
    }
}
