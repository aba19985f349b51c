using Serilog;
using VecComp.Channels;
using VecComp.Coding;
using VecComp.Common;
using VecComp.Dsp.Combining;
using VecComp.Dsp.Modulation;
using VecComp.Dsp.Sync;
using VecComp.Link.Frames;
using VecComp.Link.Transmitter;
using VecComp.Protocol.Control;
using VecComp.Radio;
using VecComp.Simd;

namespace VecComp.Transceiver.Node;

/// <summary>A burst as it was handed to the radio.</summary>
internal sealed record SentBurst(long Round, BurstTiming Timing, double Amplitude);

/// <summary>
/// One node. The control plane's thread calls <see cref="Obey"/>, which prepares a burst; the radio's thread calls
/// <see cref="Listen"/>, which sends it when that round's beacon is heard. Without both, nothing is transmitted.
/// </summary>
internal sealed class SensorNode(LinkPlan link, int index, IRadio radio, ReadingQueue readings)
{
    private readonly Lock gate = new();
    private readonly ResourceMapper builder = new(link, index);
    private readonly OfdmModulator shaper = new(link.TransmitAntennas);
    private readonly BeaconDetector detector = new(new Beacon(link.SignatureSeed), link.TransmitAntennas);
    private readonly CfoSfoTracker clock = new(link.SampleRateHz, link.FrequencyHz, link.Clocks == ClockModel.Ideal);
    private readonly SampleBlock heard = new(link.TransmitAntennas, BeaconDetector.MostSamplesPerPush);
    private readonly Health health = new();
    private (Order Order, ComplexPlanes Subcarriers, double Amplitude)? prepared;
    private (Spreading Spreading, ComplexPlanes Weights)? beamformer;
    private (long SoundingRound, ComplexPlanes Weights)? precoder;
    private long limitedBursts;

    public SentBurst? LastBurst { get; private set; }

    /// <summary>How many rows a node must be able to hold: three of the largest frames.</summary>
    public static int QueueCapacity(LinkPlan link) =>
        3 * link.RowsPerFrame(new FrameFormat(LinkMode.Mmse, Math.Min(link.TransmitAntennas, link.ReceiveAntennas), 1));

    public Reply Obey(Order order)
    {
        lock (gate)
        {
            readings.ForgetBefore(order.FirstRow);
            prepared = null;
            double wanted = Decibels.ToAmplitude(Math.Min(order.GainDb, PowerLimits.MeanDb));
            if (Build(order) is { } subcarriers)
                prepared = (order, subcarriers, shaper.Limit(subcarriers, wanted));
            bool limited = order.Duty == Duty.SendAligned && prepared?.Amplitude < wanted;
            if (limited && double.IsInteger(Math.Log10(++limitedBursts)))
                Log.Warning("Bursts scaled down to keep within the power limit: {Count:N0} so far.", limitedBursts);

            detector.ExpectedRound = (ushort)order.Round;
            (long rowsRead, bool ended) = readings.Progress;
            return new Reply
            {
                Round = order.Round,
                Ready = prepared is not null,
                RowsRead = rowsRead,
                InputEnded = ended,
                SoundingRound = precoder?.SoundingRound ?? 0,
                FrequencyUnsure = prepared is { } burst && !MaySend(burst.Order, burst.Subcarriers),
                PowerLimited = limited,
                Health = health.Clone(),
            };
        }
    }

    /// <summary>Drops the burst that is waiting for its beacon, if any.</summary>
    public void StandDown()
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

    private ComplexPlanes? Build(Order order)
    {
        if (!(Math.Abs(order.AdvanceSamples) <= 2 * RoundTiming.MostRoundTripSamples
            && double.IsFinite(order.GainDb + order.PhaseRadians)))
        {
            throw Unfit(order);
        }

        return order.Duty switch
        {
            Duty.Range => builder.Ranging(),
            Duty.Sound => builder.Sounding(order.Round),
            Duty.SendBlind => BuildFrame(order, new FrameFormat(LinkMode.Mmse, order.Streams, order.Spread)),
            Duty.SendAligned => BuildFrame(order, new FrameFormat(LinkMode.Aligned, order.Streams, order.Spread)),
            _ => null,
        };
    }

    private ComplexPlanes? BuildFrame(Order order, FrameFormat format)
    {
        if (!link.Allows(format.IsAligned ? format : format with { Mode = LinkMode.Paper }, order.Rows))
            throw Unfit(order);
        double[] values = new double[order.Rows];
        ComplexPlanes? weights = format.IsAligned ? Precoder(order) : Beamformer(format.Spreading);
        if (weights is null || !readings.TryCopy(order.FirstRow, values))
            return null;

        int[] levels = Array.ConvertAll(values, link.Code.Quantiser.Level);
        if (!link.Absences && levels.IndexOf(Quantiser.Missing) is >= 0 and int missing)
        {
            throw new InputException(
                $"row {order.FirstRow + missing + 1} has no reading, but the job says that none is missing. " +
                "Set missing = true in the job.");
        }
        return builder.Frame(link.Frame(format, order.Rows), order.Round, levels, weights);
    }

    private ComplexPlanes Beamformer(Spreading spreading)
    {
        if (beamformer?.Spreading != spreading)
            beamformer = (spreading, link.BeamformerOf(index, spreading));
        return beamformer!.Value.Weights;
    }

    private ComplexPlanes? Precoder(Order order)
    {
        int rows = order.Streams * link.TransmitAntennas;
        if (!order.Precoder.IsEmpty)
        {
            var weights = new ComplexPlanes(rows, Ofdm.Subcarriers);
            precoder = PackedPlanes.TryUnpack(order.Precoder.Span, weights.Re, weights.Im)
                ? (order.SoundingRound, weights)
                : throw Unfit(order);
        }
        return precoder is { } held && held.SoundingRound == order.SoundingRound && held.Weights.Rows == rows
            ? held.Weights
            : null;
    }

    private bool MaySend(Order order, ComplexPlanes subcarriers) =>
        order.Duty is not (Duty.SendBlind or Duty.SendAligned) || clock.HoldsFor(shaper.SamplesOf(subcarriers));

    private void Answer(BeaconMeasurement beacon)
    {
        var due = (ushort?)prepared?.Order.Round == beacon.Round ? prepared : null;
        clock.Update(beacon, holdReference: due?.Order.Duty is null or Duty.SendAligned);
        if (due is var (order, subcarriers, amplitude) && MaySend(order, subcarriers))
        {
            int count = shaper.SamplesOf(subcarriers),
                slot = order.Duty == Duty.Range ? index * RoundTiming.RangingSlotSamples : 0;
            BurstTiming timing = clock.Predict(link.FrameOffsetSamples + slot - order.AdvanceSamples, count);
            timing = timing with { PhaseRadians = timing.PhaseRadians + order.PhaseRadians };
            radio.Transmit(shaper.Shape(subcarriers, amplitude, timing), count, timing.StartSample);
            radio.SkipTo(timing.StartSample + count);
            (prepared, LastBurst) = (null, new SentBurst(order.Round, timing, amplitude));
        }

        RadioFaults faults = radio.TakeFaults();
        health.BeaconsHeard++;
        health.BeaconSnrDb = Decibels.FromPower(beacon.Snr);
        health.CarrierOffsetHz = clock.OffsetHz;
        health.LateBursts += faults.LateBursts;
        health.Underflows += faults.Underflows;
        health.Overflows += faults.Overflows;
    }

    private static RunException Unfit(Order order) =>
        new($"The order for round {order.Round} does not fit the job. Run the same release on every host.");
}
