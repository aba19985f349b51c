namespace VecComp.Workbench.Bench;

/// <summary>Receive throughput. Rates are millions of input samples a second, summed over antennas.</summary>
/// <param name="StageSeconds">Of one frame on one thread, by <see cref="Stage"/>.</param>
/// <param name="SustainedMsps">The mean over many frames on all threads; the others are of the fastest frame.</param>
internal sealed record Speed(
    BenchFrame Frame, double DataPathMsps, double[] StageSeconds, int Threads, double SustainedMsps, int OkRows)
{
    private const double StretchSeconds = 0.1;

    public double FrameSeconds => StageSeconds.Sum();

    public double ChainMsps => Frame.InputSamples / FrameSeconds / 1e6;

    /// <summary>On each antenna, if frames followed one another without a pause.</summary>
    public double HighestSampleRateHz => 1e6 * SustainedMsps / Frame.Link.ReceiveAntennas;

    public static Speed Measure(BenchFrame frame, int threads, TimeSpan duration, CancellationToken cancel)
    {
        var clock = new StageClock();
        var chain = new Chain(frame, clock);
        Stage[] stages = Enum.GetValues<Stage>();
        double[] best = [double.PositiveInfinity];
        double[] seconds = Race.BestSeconds(duration * 2 / 3, cancel, new DataPath(frame).Run, () =>
        {
            chain.Run();
            if (stages.Sum(clock.SecondsIn) < best.Sum())
                best = [.. stages.Select(clock.SecondsIn)];
        });

        using var ring = new FrameRing(frame.Link, threads - 1);
        int frames = threads * Math.Max(2, (int)(StretchSeconds / best.Sum()));
        double stretch = Race.BestSeconds(duration / 3, cancel, () => chain.Run(ring, frames))[0];
        return new Speed(
            frame, frame.DataSamples / seconds[0] / 1e6, best, threads,
            (double)frames * frame.InputSamples / stretch / 1e6, chain.OkRows);
    }
}
