using VecComp.Common;
using VecComp.Common.Simd;
using VecComp.Dsp;
using VecComp.Protocol.Jobs;

namespace VecComp.Protocol.Planning;

/// <summary>
/// Typical channels for a job: Rayleigh paths with exponentially falling power and the job's delay spread. They have a
/// seed of their own, and so nothing to do with any channel that a run will meet.
/// </summary>
internal sealed class ChannelDraws
{
    private const int MostPaths = 6;

    private readonly Job job;
    private readonly double snr;
    private readonly ComplexPlanes paths;
    private readonly ChannelState state;

    public ChannelDraws(Job job, double snr)
    {
        (this.job, this.snr) = (job, snr);
        state = new ChannelState(job.Nodes, job.TransmitAntennas, job.ReceiveAntennas) { MeanPower = snr };
        state.Present.AsSpan().Fill(true);
        state.AntennaScale.AsSpan().Fill(1);

        Conditions conditions = job.Conditions;
        paths = new ComplexPlanes(conditions.Channel is ChannelModel.Awgn or ChannelModel.Flat ? 1 : MostPaths, Ofdm.Carriers);
        double total = Enumerable.Range(0, paths.Rows).Sum(path => Math.Exp(-path));
        for (int path = 0; path < paths.Rows; path++)
        {
            paths.Re[path].Fill((float)Math.Sqrt(Math.Exp(-path) / total));
            Ofdm.Delay(paths[path], 1, path * conditions.DelaySpreadSeconds * conditions.SampleRateHz, paths[path]);
        }
    }

    /// <summary>The channels of one trial, valid until the next call.</summary>
    public ChannelState Draw(int trial, double disturbance)
    {
        var random = SeededRandom.For(0, "forecast", trial);
        bool fades = job.Conditions.Channel != ChannelModel.Awgn;
        state.Disturbance.AsSpan().Fill((float)disturbance);
        for (int node = 0; node < job.Nodes; node++)
        {
            for (int pair = 0; pair < job.TransmitAntennas * job.ReceiveAntennas; pair++)
            {
                ComplexSpan channel = state[node, pair / job.ReceiveAntennas, pair % job.ReceiveAntennas];
                channel.Clear();
                for (int path = 0; path < paths.Rows; path++)
                {
                    Vectors.AddScaled(
                        paths[path], Math.Sqrt(snr) * (fades ? random.NextComplexGaussian() : random.NextPhase()), channel);
                }
            }
        }
        return state;
    }
}
