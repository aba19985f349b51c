using VecComp.Coding;
using VecComp.Link.Frames;

namespace VecComp.Link.Planning;

/// <summary>One way to run a job, and what is predicted of it.</summary>
/// <param name="ElementsPerRow">Resource elements, with pilots, soundings and beacons.</param>
internal sealed record Scheme(Code Code, FrameFormat Format, double MissRate, double SymbolNmse, double ElementsPerRow)
{
    /// <summary>A frame with a larger share of misses has failed.</summary>
    public const double FailedShare = 0.01;

    /// <summary>As <see cref="FailedShare"/>, allowing for the misses that this scheme itself expects.</summary>
    public double UnplannedShare => Math.Max(FailedShare, 3 * MissRate);
}
