using Serilog;
using VecComp.Coding;
using VecComp.Link.Schemes;
using VecComp.Link.Transmitter;

namespace VecComp.Transceiver.Node;

/// <summary>A burst that waits for its beacon, with all the work done that does not depend on that.</summary>
/// <param name="Transmitter">Null unless it holds rows. An <see cref="IBeaconPrecoder"/> has yet to finish it.</param>
/// <param name="IsLimited">It is coherent, and had to be scaled down.</param>
internal sealed record PreparedBurst(
    Grant Grant, ComplexPlanes Grid, double Amplitude, ITransmitter? Transmitter, bool IsLimited)
{
    public bool IsCoherent => Transmitter is { IsCoherent: true };
}

/// <summary>Checks a grant, and maps what it asks for onto a resource grid within the node's power limits.</summary>
internal sealed class BurstPreparer(LinkPlan link, int index, ReadingQueue readings)
{
    private readonly ResourceMapper mapper = new(link, index);
    private readonly OfdmModulator limiter = new(link.TransmitAntennas);
    private readonly Dictionary<IScheme, ITransmitter> transmitters =
        SchemeList.All.ToDictionary(scheme => scheme, scheme => scheme.CreateTransmitter(link, index));

    private double[] values = [];
    private int[] levels = [];
    private long limitedBursts;

    /// <inheritdoc cref="ITransmitter.SoundingRound"/>
    public long SoundingRound => transmitters.Values.Max(transmitter => transmitter.SoundingRound);

    public IBeaconPrecoder[] BeaconPrecoders => field ??= [.. transmitters.Values.OfType<IBeaconPrecoder>()];

    /// <summary>Null for a poll, or if the node lacks the rows or the feedback.</summary>
    public PreparedBurst? Prepare(Grant grant)
    {
        if (Map(grant) is not { } grid)
            return null;
        ITransmitter? transmitter = grant.Kind == GrantKind.Data ? transmitters[grant.Format.Scheme] : null;
        if (transmitter is IBeaconPrecoder)
            return new PreparedBurst(grant, grid, Decibels.ToAmplitude(grant.GainDb), transmitter, IsLimited: false);
        double wanted = Decibels.ToAmplitude(Math.Min(grant.GainDb, PowerLimits.MeanDb));
        double amplitude = limiter.Limit(grid, wanted);
        bool limited = transmitter is { IsCoherent: true } && amplitude < wanted;
        if (limited && double.IsInteger(Math.Log10(++limitedBursts)))
            Log.Warning("Bursts scaled down to keep within the power limit: {Count:N0} so far.", limitedBursts);
        return new PreparedBurst(grant, grid, amplitude, transmitter, limited);
    }

    /// <inheritdoc cref="ITransmitter.TakeBeaconSnr"/>
    public void TakeBeaconSnr(double snrDb)
    {
        foreach (ITransmitter transmitter in transmitters.Values)
            transmitter.TakeBeaconSnr(snrDb);
    }

    /// <summary>Takes back a burst that was sent or dropped, on any thread.</summary>
    public void Recycle(PreparedBurst burst) => mapper.Recycle(burst.Grid);

    private ComplexPlanes? Map(Grant grant)
    {
        if (!(Math.Abs(grant.TimingAdvanceSamples) <= 2 * RoundTiming.MostRoundTripSamples)
            || !double.IsFinite(grant.GainDb + (grant.Feedback?.PhaseRadians ?? 0))
            || grant.TurnaroundSamples < 0
            || grant.TurnaroundSamples > 2 * RoundTiming.MostTurnaroundSeconds * link.SampleRateHz
            || (grant.Kind == GrantKind.Data && !link.Allows(grant.Format, grant.Rows, grant.Blocks))
            || (grant.Blocks > 0 && link.Check?.Key is null))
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
        if (values.Length < grant.Rows)
            (values, levels) = (new double[grant.Rows], new int[grant.Rows]);
        if (!transmitter.Prepare(grant) || !readings.TryCopy(grant.FirstRow, values.AsSpan(0, grant.Rows)))
            return null;
        for (int row = 0; row < grant.Rows; row++)
        {
            if ((levels[row] = link.Code.Quantiser.Level(values[row])) == Quantiser.Missing && !link.Absences)
            {
                throw new InputException(
                    $"row {grant.FirstRow + row + 1} has no reading, but the job says that none is missing. " +
                    "Set missing = true in the job.");
            }
        }
        return mapper.Frame(grant, levels.AsSpan(0, grant.Rows), transmitter);
    }
}
