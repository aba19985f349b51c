using System.Numerics;
using VecComp.Common;

namespace VecComp.Benchmarks;

internal static class Verdicts
{
    public static TimeSpan RaceTime { get; } = TimeSpan.FromSeconds(3);

    public static void Print(string what, string ours, string peer, double ratio, double least) =>
        Console.WriteLine(
            $"{what,-26}{ours,14}  against {peer,-40}{ratio,6:F2}x  {(ratio >= least ? "meets" : "SHORT of")} " +
            $"{least:0.0#}x");

    /// <summary>A race means nothing unless both sides computed the same.</summary>
    public static void RequireSame(string what, IEnumerable<(Complex Ours, Complex Peer)> pairs)
    {
        (double error, double size) = (0, 0);
        foreach ((Complex ours, Complex peer) in pairs)
            (error, size) = (double.Hypot(error, (ours - peer).Magnitude), double.Hypot(size, peer.Magnitude));
        if (!(error < 1e-3 * size))
            throw new RunException($"{what}: our results differ from the peer's by {error / size:G2} of their size.");
    }
}
