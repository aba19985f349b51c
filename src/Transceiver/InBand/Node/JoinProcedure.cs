using VecComp.Protocol.InBand;

namespace VecComp.Transceiver.InBand.Node;

/// <summary>
/// A node's part in random access, from its first request to the answer. It uses its place's own slot if it is invited,
/// and otherwise a shared one. Requests that go unanswered bring a binary exponential back-off, counted in windows.
/// </summary>
/// <param name="claimed">Its place; null if any vacant one will do.</param>
internal sealed class JoinProcedure(int? claimed, int nodes, ulong nonce)
{
    private const int MostBackOffBits = 3;

    private readonly SeededRandom random = new(nonce);
    private int requests, windowsToSkip;

    /// <summary>It differs from place to place, so an answer is always to the latest request's.</summary>
    public ulong Nonce => nonce ^ (uint)Place;

    /// <summary>Whether it could ask for another place, if this one is refused.</summary>
    public bool HasChoice { get; private set; }

    /// <summary>That of its latest request.</summary>
    public int Place { get; private set; } = claimed ?? 0;

    /// <summary>Which of the window's slots to use; null to let it pass.</summary>
    public int? SlotIn(AccessWindow window)
    {
        if (windowsToSkip-- > 0)
            return null;
        windowsToSkip = random.NextInt(1 << Math.Min(requests++, MostBackOffBits));
        if (claimed is null)
        {
            int[] vacant = [.. Enumerable.Range(0, nodes).Where(place => window.Vacant?.Has(place) == true)];
            HasChoice = vacant is not [];
            Place = HasChoice ? vacant[random.NextInt(vacant.Length)] : requests > 1 ? Place : random.NextInt(nodes);
        }
        return window.Invited?.Has(Place) == true ? window.Invited.CountBelow(Place)
            : window.SharedSlots == 0 ? null
            : (window.Invited?.CountBelow(nodes) ?? 0) + random.NextInt((int)window.SharedSlots);
    }
}
