using System.Numerics.Tensors;
using VecComp.Link.Check;

namespace VecComp.Link.Mac;

/// <summary>What the receiver tells the MAC of a frame: measurements, and no samples.</summary>
/// <param name="Level">Null if the samples were lost, or nobody could send.</param>
/// <param name="MeanVariance">The mean error of the combined symbols; null if nobody was heard.</param>
internal sealed record FrameReport(
    Round Round, IReadOnlyList<NodeMeasurement> Nodes, ReceiveLevel? Level, double MissRate, double? MeanVariance)
{
    /// <inheritdoc cref="Reception.Check"/>
    public CheckOutcome Check { get; init; }

    /// <summary>On the radio's clock; null if the samples were lost.</summary>
    public long? StartSample { get; init; }

    public DataRound Data => Round.Data!;

    public bool HeardAllSenders => Nodes.Zip(Round.Senders).All(node => node.First.Heard || !node.Second);

    public bool HeardOthers => Nodes.Zip(Round.Senders).Any(node => node.First.Heard && !node.Second);

    public static FrameReport Of(Round round, Reception reception, Plan plan)
    {
        double? variance = reception.Estimates is { } all ? TensorPrimitives.Sum(all.Variances) / all.Count : null;
        bool byVariance = plan.Job.Coding.ToleratesQuantiserError && reception.Check.Blocks == 0;
        double missRate = byVariance && variance is double known
            ? plan.Link.Code.MissRate(known)
            : reception.UnreliableShare();
        return new FrameReport(round, reception.Nodes, reception.Capture?.Level(), missRate, variance)
        {
            Check = reception.Check,
            StartSample = reception.Capture?.StartSample,
        };
    }
}
