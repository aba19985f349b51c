using VecComp.Coding;
using VecComp.Protocol.Frames;

namespace VecComp.Protocol.Planning;

/// <summary>One way to run a job, and what is predicted of it.</summary>
/// <param name="ElementsPerRow">Resource elements, with pilots, soundings and beacons.</param>
internal sealed record Scheme(Code Code, FrameFormat Format, double MissRate, double SymbolNmse, double ElementsPerRow);
