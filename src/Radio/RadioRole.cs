using System.Globalization;

namespace VecComp.Radio;

/// <summary>Who a radio is in the simulated air, where the name decides its channels. Real radios ignore it.</summary>
internal sealed record RadioRole(string Name, bool IsNode)
{
    public static RadioRole ComputationPoint { get; } = new("cp", IsNode: false);

    /// <param name="node">Counted from 0; names count from <c>node1</c>.</param>
    public static RadioRole Node(int node) =>
        new(string.Create(CultureInfo.InvariantCulture, $"node{node + 1}"), IsNode: true);

    /// <summary>One radio that serves several nodes. A comma could not pass through a device's arguments.</summary>
    public static RadioRole Shared(IEnumerable<string> nodeNames) =>
        new(Spelling.OneLine(string.Join('+', nodeNames), 200), IsNode: true);
}
