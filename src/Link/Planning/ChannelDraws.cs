using System.Numerics;

namespace VecComp.Link.Planning;

/// <summary>
/// Typical channels for a job: Rayleigh paths with exponentially falling power, behind a line of sight if its model has
/// one, with the job's delay spread and correlation. They have a seed of their own, and so nothing to do with any
/// channel that a run will meet.
/// </summary>
internal sealed class ChannelDraws
{
    private const int MostPaths = 6;

    /// <summary>Of the power in TDL-D and TDL-E.</summary>
    private const double LineOfSightShare = 0.89;

    private readonly Job job;
    private readonly ComplexPlanes paths;
    private readonly ChannelState state;
    private readonly bool direct;

    public ChannelDraws(Job job, double snr)
    {
        this.job = job;
        state = new ChannelState(job.Nodes, job.TransmitAntennas, job.ReceiveAntennas) { MeanPower = snr };
        state.Present.AsSpan().Fill(true);
        state.AntennaScale.AsSpan().Fill(1);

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
            paths.Re[path].Fill((float)Math.Sqrt(snr * powers[path] / powers.Sum()));
            Ofdm.Delay(paths[path], 1, path * spacing, paths[path]);
        }
    }

    public static bool IsFlat(Conditions conditions) =>
        conditions.Channel is ChannelModel.Awgn or ChannelModel.Flat || conditions.DelaySpreadSeconds == 0;

    /// <summary>The channels of one trial, valid until the next call.</summary>
    public ChannelState Draw(int trial, double disturbance)
    {
        var random = SeededRandom.For(0, "forecast", trial);
        int pairs = job.TransmitAntennas * job.ReceiveAntennas;
        Complex[] own = new Complex[pairs], common = new Complex[pairs];
        state.Disturbance.AsSpan().Fill((float)disturbance);
        for (int path = 0; path < paths.Rows; path++)
        {
            bool fades = !direct || path > 0;
            foreach (ref Complex gain in common.AsSpan())
                gain = random.NextComplexGaussian();
            for (int node = 0; node < job.Nodes; node++)
            {
                foreach (ref Complex gain in own.AsSpan())
                    gain = fades ? random.NextComplexGaussian() : random.NextPhase();
                if (fades)
                    job.Conditions.Correlation.Apply(own, common, job.ReceiveAntennas);
                for (int pair = 0; pair < pairs; pair++)
                {
                    ComplexSpan channel = state[node, pair / job.ReceiveAntennas, pair % job.ReceiveAntennas];
                    if (path == 0)
                        channel.Clear();
                    Vectors.AddScaled(paths[path], own[pair], channel);
                }
            }
        }
        return state;
    }
}
