namespace VecComp.Channels;

/// <summary>
/// The time that the network and the computation point's host take, where a simulation must supply it.
/// </summary>
/// <param name="ControlSeconds">For a control message, each way.</param>
/// <param name="ResultSeconds">From a frame's end until the receiver's results are known.</param>
internal readonly record struct Latency(double ControlSeconds, double ResultSeconds)
{
    public bool IsNone => this == default;
}
