using System.Numerics;

namespace VecComp.Coding.Sections;

/// <summary>A run of slots in a codeword that is decoded on its own. Its points have unit mean energy.</summary>
internal abstract class Section
{
    public abstract int Slots { get; }

    public abstract CodingKind Kind { get; }

    /// <summary>The minimum squared Euclidean distance between sums with different values.</summary>
    public abstract double SquaredDistance { get; }

    /// <inheritdoc cref="Code.PeakEnergy"/>
    public abstract double PeakEnergy { get; }

    public abstract Complex Point(int node, int level, int slot);

    public abstract double MissRate(double noiseVariance);

    /// <summary>
    /// The noise variance that these errors are worth when readings agree, as real ones do. An error that falls in one
    /// real dimension counts twice.
    /// </summary>
    public abstract double VarianceOf(CommonErrors common);

    /// <param name="firstSlot">Where the section starts in the codeword.</param>
    /// <param name="sums">Shared by the decoders of a codeword's sections, which run in order.</param>
    public abstract ISectionDecoder CreateDecoder(int firstSlot, FrameSums sums);
}

internal interface ISectionDecoder
{
    void HardDecide(ComplexPlanes estimates, ReadOnlySpan<bool> senders, Planes residuals);

    /// <summary>Combines this section's posterior odds of error with each row's odds so far.</summary>
    void AssessReliability(Planes noiseVariances, Span<float> odds);
}
