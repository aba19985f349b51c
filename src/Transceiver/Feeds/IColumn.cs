using VecComp.Coding;

namespace VecComp.Transceiver.Feeds;

/// <summary>One node's readings, read once from first to last.</summary>
internal interface IColumn : IDisposable
{
    /// <summary>Empty if it has none.</summary>
    string Heading { get; }

    /// <summary>False at the end. NaN is a missing reading.</summary>
    bool Read(out double reading);

    void WarnIfClamped(double reading, Quantiser quantiser);
}
