namespace VecComp.Link.Receiver;

/// <summary>
/// The one way for true channels to reach the receiver. Only a simulation with <c>--csi perfect</c> has one.
/// </summary>
internal interface IChannelOracle
{
    /// <summary>Overwrites the state with the channels of the FFT window that opens at this sample.</summary>
    void Tell(long windowSample, ChannelState state);
}
