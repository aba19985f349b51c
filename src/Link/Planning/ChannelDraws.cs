using System.Numerics;

namespace VecComp.Link.Planning;

/// <summary>
/// Typical channels for a job: Rayleigh paths with exponentially falling power, behind a line of sight if its model has
/// one, with the job's delay spread, correlation and path losses. They have a seed of their own, and so nothing to do
/// with any channel that a run will meet.
/// </summary>
internal sealed class ChannelDraws
{
    private const int MostPaths = 6;

    /// <summary>Of the power in TDL-D and TDL-E.</summary>
    private const double LineOfSightShare = 0.89;

    /// <summary>How far real radios' transmit gains lie to either side of nominal.</summary>
    private const double GainErrorDb = 3;

    private readonly Job job;
    private readonly double? receivedSnrDb;
    private readonly ComplexPlanes paths;
    private readonly ChannelState state;
    private readonly bool direct;

    /// <param name="receivedSnrDb">If given, every node has this mean SNR, and power control has been applied.</param>
    public ChannelDraws(Job job, double? receivedSnrDb)
    {
        (this.job, this.receivedSnrDb) = (job, receivedSnrDb);
        state = new ChannelState(job.Nodes, job.TransmitAntennas, job.ReceiveAntennas);
        state.Present.AsSpan().Fill(true);
        state.AntennaScale.AsSpan().Fill(1);
        (Snrs, Powers) = (new double[job.Nodes], new double[job.Nodes]);

        Conditions conditions = job.Conditions;
        direct = conditions.Channel is ChannelModel.Awgn or ChannelModel.TdlD or ChannelModel.TdlE;
        double[] powers = [.. Enumerable.Range(0, IsFlat(conditions) ? 1 : MostPaths).Select(path => Math.Exp(-path))];
        if (direct && powers.Length > 1)
            powers[0] = powers.Skip(1).Sum() * LineOfSightShare / (1 - LineOfSightShare);

        // The weak echoes of a line of sight lie further apart for the same rms spread.
        double spacing = (direct ? 1.8 : 1) * conditions.DelaySpreadSeconds * conditions.SampleRateHz;
        paths = new ComplexPlanes(powers.Length, Ofdm.Subcarriers);
        for (int path = 0; path < paths.Rows; path++)
        {
            paths.Re[path].Fill((float)Math.Sqrt(powers[path] / powers.Sum()));
            Ofdm.Delay(paths[path], 1, path * spacing, paths[path]);
        }
    }

    /// <summary>By node, in the latest draw: its SNR at the array, averaged over antennas and subcarriers.</summary>
    public double[] Snrs { get; }

    /// <summary>By node, in the latest draw: the transmit power that this is at, against nominal.</summary>
    public double[] Powers { get; }

    /// <summary>In the latest draw, the nodes' mean noise-to-signal ratio without their fading.</summary>
    public double LargeScaleNoise { get; private set; }

    public static bool IsFlat(Conditions conditions) =>
        conditions.Channel is ChannelModel.Awgn or ChannelModel.Flat || conditions.DelaySpreadSeconds == 0;

    /// <summary>The channels of one trial, valid until the next call. The caller sets their disturbance.</summary>
    /// <param name="toleranceDb">That of <see cref="PowerControl"/>; null for nominal power.</param>
    public ChannelState Draw(int trial, double? toleranceDb)
    {
        DrawFading(SeededRandom.For(0, "forecast", trial));
        var random = SeededRandom.For(0, "forecast losses", trial);
        Conditions conditions = job.Conditions;
        double gainErrorDb = conditions.Clocks == ClockModel.Ideal ? 0 : GainErrorDb;
        double[] meansDb = [.. job.NodeNames.Select((_, node) => receivedSnrDb ?? (conditions.SnrDb
            - conditions.PathLossOf(node) - random.NextUniform(0, conditions.PathLossSpreadDb)
            + random.NextUniform(-gainErrorDb, gainErrorDb)))];
        double[] fades = [.. job.NodeNames.Select((_, node) => Vectors.Energy(state.Of(node)) / state.Of(node).Length)];
        double[] knownDb = PowerControl.IsClosedLoop(conditions)
            ? [.. meansDb.Zip(fades, (meanDb, fade) => meanDb + Decibels.FromPower(fade))]
            : meansDb;
        double[] gainsDb = toleranceDb is double tolerance && receivedSnrDb is null
            ? PowerControl.Level(knownDb, knownDb, tolerance, new LinkTuning())
            : new double[job.Nodes];
        for (int node = 0; node < job.Nodes; node++)
        {
            double scale = Decibels.ToPower(meansDb[node] + gainsDb[node]);
            (Snrs[node], Powers[node]) = (scale * fades[node], Decibels.ToPower(gainsDb[node]));
            Vectors.Scale(state.Of(node), Math.Sqrt(scale), state.Of(node));
        }
        LargeScaleNoise = fades.Zip(Snrs, (fade, snr) => fade / snr).Average();
        state.MeanPower = Snrs.Average();
        return state;
    }

    private void DrawFading(SeededRandom random)
    {
        int pairs = job.TransmitAntennas * job.ReceiveAntennas;
        Complex[] own = new Complex[pairs], common = new Complex[pairs];
        for (int path = 0; path < paths.Rows; path++)
        {
            bool fades = !direct || path > 0;
            foreach (ref Complex gain in common.AsSpan())
                gain = random.NextComplexGaussian();
            for (int node = 0; node < job.Nodes; node++)
            {
                for (int pair = 0; pair < pairs; pair++)
                {
                    (int from, int to) = Math.DivRem(pair, job.ReceiveAntennas);
                    own[pair] = fades ? random.NextComplexGaussian()
                        : job.Conditions.RankOneLineOfSight && from > 0 && to > 0 ? own[pair - to] * own[to] / own[0]
                        : random.NextPhase();
                }
                if (fades)
                    job.Conditions.Correlation.Apply(own, common, job.ReceiveAntennas);
                if (path == 0)
                    state.Of(node).Clear();
                for (int pair = 0; pair < pairs; pair++)
                {
                    Vectors.AddScaled(
                        paths[path], own[pair], state[node, pair / job.ReceiveAntennas, pair % job.ReceiveAntennas]);
                }
            }
        }
    }
}
