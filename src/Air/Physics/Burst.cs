namespace VecComp.Air.Physics;

/// <summary>A transmission as it leaves the antennas. Start and end are true times.</summary>
internal sealed record Burst(Station Sender, ComplexPlanes Samples, double FirstLocalSample, double Start, double End);
