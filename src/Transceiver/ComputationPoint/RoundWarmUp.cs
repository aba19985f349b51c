using Serilog;
using VecComp.Protocol.Control;
using VecComp.Radio;
using VecComp.Transceiver.InBand.ComputationPoint;
using VecComp.Transceiver.Node;

namespace VecComp.Transceiver.ComputationPoint;

/// <summary>
/// JIT warm-up of the computation point: runs the job's first rounds with one spare node, on a stub radio whose
/// antennas are wired to the node's. Compiling the path from grant to row would make the first beacons late.
/// </summary>
internal sealed class RoundWarmUp : IInstantControlPlane
{
    private const int Rows = 8;

    private readonly Cable ours, theirs;
    private readonly SensorNode node;

    private RoundWarmUp(LinkPlan link)
    {
        var readings = new ReadingQueue(Rows);
        for (int row = 0; row < Rows; row++)
            readings.Add(0, CancellationToken.None);
        readings.End();
        (ours, theirs) = (new Cable(link, link.ReceiveAntennas), new Cable(link, link.TransmitAntennas));
        (ours.Other, theirs.Other, node) = (theirs, ours, new SensorNode(link, 0, theirs, readings));
        ours.AfterRead = () =>
        {
            while (theirs.Position < ours.Position)
                node.Listen(TimeSpan.MaxValue);
        };
    }

    public static void Run(Plan plan, CancellationToken cancel)
    {
        var warmUp = new RoundWarmUp(plan.Link);
        (ILogger log, Log.Logger) = (Log.Logger, Serilog.Core.Logger.None);
        try
        {
            plan = plan with { Job = plan.Job with { Patience = TimeSpan.Zero } };
            new RoundRunner(plan, warmUp.ours, warmUp, null, Pace.VirtualWithDelays).Run([], cancel);
        }
        finally
        {
            Log.Logger = log;
        }
        Precompiler.Prepare(typeof(GcSchedule), typeof(RealTimePriority));
        if (plan.Job.Control == ControlPath.Air)
        {
            Precompiler.Prepare(
                typeof(DownlinkScheduler), typeof(GrantBroadcast), typeof(InBandControlPlane), typeof(Member),
                typeof(Enquiries), typeof(BlockWriter));
        }
    }

    public IReadOnlyList<StatusReport?> Exchange(IReadOnlyList<Grant> grants, CancellationToken cancel)
    {
        var reports = new StatusReport?[grants.Count];
        Grant grant = Wire.Decode(Wire.Encode(grants[0]));
        reports[0] = Wire.Decode(Wire.Encode(node.Accept(grant), grant.Round), incarnation: 0);
        return reports;
    }

    /// <summary>One end of a cable, which has a little noise between bursts.</summary>
    private sealed class Cable(LinkPlan link, int channels) : IRadio
    {
        private readonly List<(long Start, Iq16[][] Samples)> sent = [];
        private readonly SeededRandom noise = SeededRandom.For(1, "warm-up", channels);

        public Cable? Other { get; set; }

        public Action? AfterRead { get; set; }

        public long Position { get; private set; }

        public int Channels => channels;

        public double SampleRateHz => link.SampleRateHz;

        public double FrequencyHz => link.FrequencyHz;

        public Received Read(SampleBlock destination, int offset, int count, TimeSpan timeout)
        {
            var read = new Received(Position, count = timeout > TimeSpan.Zero ? count : 0);
            Other!.sent.RemoveAll(burst => burst.Start + burst.Samples[0].Length <= Position);
            for (int channel = 0; channel < channels; channel++)
            {
                Span<Iq16> heard = destination[channel].Slice(offset, count);
                foreach (ref Iq16 sample in heard)
                    sample = new Iq16((short)(noise.NextInt(3) - 1), 0);
                foreach ((long start, Iq16[][] samples) in Other.sent)
                {
                    Iq16[] wire = samples[channel % samples.Length];
                    for (long at = Math.Max(start, Position); at < Math.Min(start + wire.Length, read.EndSample); at++)
                        heard[(int)(at - Position)] = wire[at - start];
                }
            }
            Position = read.EndSample;
            AfterRead?.Invoke();
            return read;
        }

        public void SkipTo(long sample) => Position = Math.Max(Position, sample);

        public void Transmit(SampleBlock burst, int count, long startSample) =>
            sent.Add((startSample, [.. Enumerable.Range(0, channels).Select(one => burst[one][..count].ToArray())]));

        public RadioFaults TakeFaults() => default;

        public void Dispose()
        {
        }
    }
}
