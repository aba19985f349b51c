using Serilog;
using VecComp.Channels;
using VecComp.Coding;
using VecComp.Dsp.Sync;
using VecComp.Link.Schemes;
using VecComp.Link.Transmitter;
using VecComp.Radio;

namespace VecComp.Transceiver.Node;

/// <summary>A burst as it was handed to the radio.</summary>
internal sealed record SentBurst(long Round, BurstTiming Timing, double Amplitude);

/// <summary>
/// One node. The control plane's thread calls <see cref="Accept"/>, which prepares a burst; the radio's thread calls
/// <see cref="Listen"/>, which sends it when that round's beacon is heard. Without both, nothing is transmitted.
/// </summary>
internal sealed class SensorNode(LinkPlan link, int index, IRadio radio, ReadingQueue readings)
{
    private readonly Lock gate = new();
    private readonly ResourceMapper mapper = new(link, index);
    private readonly OfdmModulator modulator = new(link.TransmitAntennas);
    private readonly BeaconDetector detector = new(new Beacon(link.SignatureSeed), link.TransmitAntennas);
    private readonly CfoSfoTracker tracker = new(link.SampleRateHz, link.FrequencyHz, link.Clocks == ClockModel.Ideal);
    private readonly SampleBlock heard = new(link.TransmitAntennas, BeaconDetector.MostSamplesPerPush);
    private readonly Dictionary<IScheme, ITransmitter> transmitters =
        SchemeList.All.ToDictionary(scheme => scheme, scheme => scheme.CreateTransmitter(link, index));

    private PreparedBurst? prepared;
    private NodeHealth health;
    private long limitedBursts;

    public SentBurst? LastBurst { get; private set; }

    /// <summary>How many rows a node must be able to hold: three of the largest frames.</summary>
    public static int QueueCapacity(LinkPlan link) => 3 * link.RowsIn(link.DataSymbols, link.Densest);

    public StatusReport Accept(Grant grant)
    {
        lock (gate)
        {
            readings.ForgetBefore(grant.FirstRow);
            prepared = null;
            double wanted = Decibels.ToAmplitude(Math.Min(grant.GainDb, PowerLimits.MeanDb));
            if (Map(grant) is { } grid)
            {
                bool coherent = grant.Kind == GrantKind.Data && transmitters[grant.Format.Scheme].IsCoherent;
                prepared = new PreparedBurst(grant, grid, modulator.Limit(grid, wanted), coherent);
            }
            bool limited = prepared is { IsCoherent: true } && prepared.Amplitude < wanted;
            if (limited && double.IsInteger(Math.Log10(++limitedBursts)))
                Log.Warning("Bursts scaled down to keep within the power limit: {Count:N0} so far.", limitedBursts);

            detector.ExpectedRound = (ushort)grant.Round;
            (long rowsRead, bool ended) = readings.Progress;
            return new StatusReport(rowsRead, ended, Ready: prepared is not null)
            {
                SoundingRound = transmitters.Values.Max(transmitter => transmitter.SoundingRound),
                CfoUnresolved = prepared is not null && !MaySend(prepared),
                PowerLimited = limited,
                Health = health,
            };
        }
    }

    /// <summary>Drops the burst that is waiting for its beacon, if any.</summary>
    public void CancelGrant()
    {
        lock (gate)
            prepared = null;
    }

    /// <summary>Reads from the radio once, and answers a beacon. False if no samples came.</summary>
    public bool Listen(TimeSpan timeout)
    {
        Received read = radio.Read(heard, 0, heard.Capacity, timeout);
        if (read.Count > 0 && detector.Push(heard, read.Count, read.StartSample) is { } beacon)
        {
            lock (gate)
                Answer(beacon);
        }
        return read.Count > 0;
    }

    private ComplexPlanes? Map(Grant grant)
    {
        if (!(Math.Abs(grant.TimingAdvanceSamples) <= 2 * RoundTiming.MostRoundTripSamples)
            || !double.IsFinite(grant.GainDb + (grant.Feedback?.PhaseRadians ?? 0))
            || (grant.Kind == GrantKind.Data && !link.Allows(grant.Format, grant.Rows)))
        {
            throw grant.Unfit();
        }
        return grant.Kind switch
        {
            GrantKind.Ranging => mapper.Ranging(),
            GrantKind.Sounding => mapper.Sounding(grant.Round),
            GrantKind.Data => MapRows(grant, transmitters[grant.Format.Scheme]),
            _ => null,
        };
    }

    private ComplexPlanes? MapRows(Grant grant, ITransmitter transmitter)
    {
        double[] values = new double[grant.Rows];
        if (!transmitter.Prepare(grant) || !readings.TryCopy(grant.FirstRow, values))
            return null;
        int[] levels = Array.ConvertAll(values, link.Code.Quantiser.Level);
        if (!link.Absences && levels.IndexOf(Quantiser.Missing) is >= 0 and int missing)
        {
            throw new InputException(
                $"row {grant.FirstRow + missing + 1} has no reading, but the job says that none is missing. " +
                "Set missing = true in the job.");
        }
        return mapper.Frame(grant, levels, transmitter);
    }

    /// <summary>Pilots show CFO only modulo a cycle a frame, so rows wait until it is known to half that.</summary>
    private bool MaySend(PreparedBurst burst) =>
        burst.Grant.Kind != GrantKind.Data || tracker.HoldsFor(modulator.SamplesOf(burst.Grid));

    private void Answer(BeaconMeasurement beacon)
    {
        PreparedBurst? due = (ushort?)prepared?.Grant.Round == beacon.Round ? prepared : null;
        tracker.Update(beacon, holdReference: due is null or { IsCoherent: true });
        if (due is (Grant grant, ComplexPlanes grid, double amplitude, _) && MaySend(due))
        {
            int count = modulator.SamplesOf(grid);
            int slot = grant.Kind == GrantKind.Ranging ? index * RoundTiming.RangingSlotSamples : 0;
            BurstTiming timing = tracker.Predict(link.FrameOffsetSamples + slot - grant.TimingAdvanceSamples, count);
            timing = timing with { PhaseRadians = timing.PhaseRadians + (grant.Feedback?.PhaseRadians ?? 0) };
            radio.Transmit(modulator.Modulate(grid, amplitude, timing), count, timing.StartSample);
            radio.SkipTo(timing.StartSample + count);
            (prepared, LastBurst) = (null, new SentBurst(grant.Round, timing, amplitude));
        }

        RadioFaults faults = radio.TakeFaults();
        health = new NodeHealth(
            health.BeaconsHeard + 1, Decibels.FromPower(beacon.Snr), 0 - tracker.OffsetHz,
            health.LateBursts + faults.LateBursts, health.Underflows + faults.Underflows,
            health.Overflows + faults.Overflows);
    }

    private sealed record PreparedBurst(Grant Grant, ComplexPlanes Grid, double Amplitude, bool IsCoherent);
}
