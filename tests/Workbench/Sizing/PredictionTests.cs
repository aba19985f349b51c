using VecComp.Common;
using VecComp.Files.Settings;
using VecComp.Link.Jobs;
using VecComp.Link.Planning;
using VecComp.Simulator;
using VecComp.Workbench.Sweep;

namespace VecComp.Tests.Workbench.Sizing;

/// <summary>
/// The predictor knows the channels' statistics and a run meets one set of them, so runs are averaged over seeds.
/// </summary>
public sealed class PredictionTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("mode=paper nodes=4 rx=16 streams=2 snr=20", 2)]
    [InlineData("mode=paper nodes=2 rx=32 tx=1 snr=0 channel=flat", 6)]
    [InlineData("mode=paper nodes=12 rx=8 streams=1 snr=10 channel=tdl-c", 2)]
    [InlineData("mode=paper nodes=4 rx=32 streams=2 beamformer=gaussian channel=tdl-b", 2)]
    [InlineData("mode=paper nodes=3 rx=16 tx=4 streams=1 snr=5 channel=awgn", 2)]
    [InlineData("mode=paper nodes=6 rx=16 streams=1 node_correlation=0.6", 4)]
    [InlineData("mode=paper nodes=4 rx=4 streams=1 spread=8 snr=15 rx_correlation=0.8", 4)]
    [InlineData("mode=mmse nodes=4 rx=16 streams=2 spread=1 snr=20", 2)]
    [InlineData("mode=mmse nodes=12 functions=mean,max,min,median", 2)]
    [InlineData("mode=mmse nodes=12 streams=1 spread=4 snr=0", 2)]
    [InlineData("mode=mmse nodes=8 streams=1 spread=1 snr=30 channel=tdl-b", 2)]
    [InlineData("mode=mmse nodes=2 rx=8 tx=1 snr=12 channel=flat", 8)]
    [InlineData("mode=mmse nodes=32 streams=1 spread=13 snr=15 channel=tdl-c delay_spread=300ns", 1)]
    [InlineData("mode=mmse nodes=6 rx=2 snr=18 channel=tdl-d", 2)]
    [InlineData("mode=mmse nodes=5 rx=8 streams=1 spread=1 channel=awgn", 4)]
    [InlineData("mode=mmse nodes=3 rx=1 tx=1 spread=8 snr=-5", 8)]
    [InlineData("mode=mmse nodes=4 rx=8 streams=1 spread=2 rx_correlation=0.9 tx_correlation=0.5", 4)]
    [InlineData("mode=mmse nodes=4 rx=8 spread=2 doppler=30", 2)]
    [InlineData("mode=aligned nodes=4 streams=1 snr=20", 4)]
    [InlineData("mode=aligned nodes=12 functions=mean,max,min,median", 3)]
    [InlineData("mode=aligned nodes=8 rx=8 streams=2 channel=tdl-b", 2)]
    [InlineData("mode=aligned nodes=10 streams=1 spread=2 snr=12", 3)]
    [InlineData("mode=aligned nodes=40 streams=1 snr=15 channel=tdl-c", 1)]
    [InlineData("mode=aligned nodes=6 rx=8 tx=1 snr=10 channel=flat", 6)]
    [InlineData("mode=aligned nodes=5 rx=4 tx=4 streams=2 snr=30 channel=tdl-e", 2)]
    [InlineData("mode=aligned nodes=16 rx=2 streams=1 snr=5 channel=awgn", 2)]
    [InlineData("mode=aligned nodes=8 streams=1 node_correlation=0.5 rx_correlation=0.5", 6)]
    [InlineData("mode=aligned nodes=8 streams=1 snr=30 doppler=1 coding=histogram", 2, 10_000)]
    public void The_predicted_symbol_error_is_within_one_and_a_half_decibels_of_the_simulated(
        string keys, int seeds, int rows = 400) => Assert.InRange(ErrorDb(keys, seeds, rows), -1.5, 1.5);

    [Theory]
    [InlineData("clocks=free mode=paper nodes=4 rx=2 streams=1 spread=52", 4)]
    [InlineData("clocks=shared mode=paper nodes=6 rx=16 streams=1 path_loss=0,5,10", 2)]
    [InlineData("clocks=free scenario=room mode=paper nodes=4 streams=1 spread=26", 4)]
    [InlineData("clocks=shared scenario=walking mode=paper nodes=3 rx=16 streams=2", 3)]
    [InlineData("clocks=free mode=mmse nodes=12", 3)]
    [InlineData("clocks=shared mode=mmse nodes=6 snr=35 streams=1 spread=4", 3)]
    [InlineData("clocks=free mode=mmse nodes=6 streams=1 spread=4 path_loss_spread=20", 6)]
    [InlineData("clocks=free mode=mmse nodes=4 streams=1 spread=4 phase_walk=10", 3)]
    [InlineData("clocks=free scenario=room mode=mmse nodes=12 functions=mean,max", 4)]
    [InlineData("clocks=free scenario=room mode=mmse nodes=6 snr=12 streams=1 spread=8", 4)]
    [InlineData("clocks=free scenario=room mode=mmse nodes=4 snr=40 streams=1 spread=4", 4)]
    [InlineData("clocks=shared scenario=room mode=mmse nodes=6 rx=8 channel=tdl-d streams=1 spread=2", 4)]
    [InlineData("clocks=ideal scenario=room mode=mmse nodes=6 streams=2 spread=6", 4)]
    [InlineData("clocks=free scenario=walking mode=mmse nodes=8 streams=1 spread=4", 4)]
    [InlineData("clocks=free scenario=walking mode=mmse nodes=4 doppler=60 streams=1 spread=4", 3)]
    [InlineData("clocks=free mode=aligned nodes=12 functions=mean,max", 3)]
    [InlineData("clocks=free mode=aligned nodes=6 snr=35 streams=1 spread=1", 6)]
    [InlineData("clocks=shared mode=aligned nodes=8 streams=1 spread=2 path_loss_spread=10", 4)]
    [InlineData("clocks=free scenario=room mode=aligned nodes=8 streams=1 spread=2", 4)]
    [InlineData("clocks=free scenario=room people=0 mode=aligned nodes=8 streams=1 spread=1", 4)]
    [InlineData("clocks=shared scenario=room people=1 mode=aligned nodes=6 streams=1 spread=1", 4)]
    [InlineData("clocks=free scenario=walking mode=aligned nodes=6 streams=1 spread=2", 4)]
    [InlineData("clocks=free mode=reciprocal nodes=8 streams=2 spread=4", 3)]
    [InlineData("clocks=free scenario=room mode=reciprocal nodes=8 streams=1 spread=4", 3)]
    [InlineData("clocks=free scenario=room mode=reciprocal nodes=8 streams=1 spread=2 functions=sum coding=pam", 3)]
    [InlineData("clocks=free scenario=walking mode=reciprocal nodes=8 streams=2 spread=4", 3)]
    [InlineData("mode=aligned nodes=8 streams=1 snr=30 doppler=1 coding=qam", 2, 10_000)]
    public void With_real_clocks_or_motion_it_is_within_two_decibels(string keys, int seeds, int rows = 400) =>
        Assert.InRange(ErrorDb(keys, seeds, rows), -2, 2);

    private double ErrorDb(string keys, int seeds, int rows)
    {
        SettingsFile settings = SettingsFile.Parse("functions = 'sum,sumsq'\nlevels = 8\nclocks = 'ideal'", "the job");
        foreach (string[] key in keys.Split(' ').Select(pair => pair.Split('=')))
            settings.Override(key[0], key[1], key[0]);
        double predicted = 0;
        double[] simulated = [.. Enumerable.Range(1, seeds).Select(seed =>
        {
            var job = Job.Read(settings.Override("seed", $"{seed}", "seed"), absences: false);
            Plan plan = Planner.Plan(job, rows, null, default);
            predicted = plan.Chosen.SymbolNmse;
            return new MemoryRun(plan, SweepReadings.Synthetic(job, rows, SyntheticReadings.Uniform).Open)
                .Run(null, default).Score.SymbolNmse;
        })];

        double errorDb = Decibels.FromPower(predicted / simulated.Average());
        output.WriteLine(
            $"{errorDb:F2} dB; by seed " +
            $"{string.Join(' ', simulated.Select(nmse => $"{Decibels.FromPower(predicted / nmse):F1}"))}; {keys}");
        return errorDb;
    }
}
