namespace VecComp.Air.Physics;

/// <summary>The reciprocal multipath channel between two antennas.</summary>
internal interface IFading
{
    bool Moves { get; }

    /// <summary>Writes the taps at a time in samples of the world's clock.</summary>
    void TapsAt(double time, ComplexSpan destination);
}
