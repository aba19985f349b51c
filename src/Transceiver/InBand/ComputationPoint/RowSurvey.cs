using VecComp.Link.InBand;
using VecComp.Protocol.InBand;

namespace VecComp.Transceiver.InBand.ComputationPoint;

/// <summary>
/// Learns from the <see cref="BufferCells"/> how many rows the nodes with live readings have. The cells do not say who
/// is late or has news, so then the nodes are asked one by one. Nodes that read files told all when they joined.
/// </summary>
internal sealed class RowSurvey(Plan plan, Roster roster, long firstRow)
{
    /// <summary>
    /// Surveys come a little faster than the rows, so they creep up to the moment when a row is read.
    /// </summary>
    private const double Creep = 0.995;

    private TimeSpan nextAt;
    private TimeSpan? unevenSince;

    /// <summary>The first row that has never been granted.</summary>
    public long NextRow { get; set; } = firstRow;

    /// <summary>Null while no node is live, or several frames of rows are known.</summary>
    public TimeSpan? DueAt =>
        Live.Min(member => (long?)member.Status.RowsRead) < NextRow + (4L * plan.Link.MostRowsPerFrame) ? nextAt : null;

    private IEnumerable<Member> Live => roster.Members.Where(member => !member.Status.InputEnded);

    public Survey? Open(TimeSpan now) => now >= DueAt
        ? new Survey
        {
            Asked = SetOf(member => member.Status.RowsRead >= NextRow),
            Behind = SetOf(member => member.Status.RowsRead < NextRow),
        }
        : null;

    public void Take(Downlink block, BufferSurvey cells, TimeSpan sentAt, TimeSpan now)
    {
        // A node sends one burst a round, so one that had a slot has not marked a cell.
        Member[] asked = [.. Live.Where(member => block.Survey.Asked?.Has(member.Place) == true
            && block.Enquiry?.Places.Contains((uint)member.Place) != true)];
        long known = Live.Max(member => (long?)member.Status.RowsRead) ?? 0, all = block.NextRow + (cells.Fewest ?? 0);
        foreach (Member member in asked.Where(member => member.Status.RowsRead < all))
            member.Status = member.Status with { RowsRead = all };

        bool uneven = asked is not [] && (cells.Fewest is null || (cells is { Fewest: 0, Most: > 0 } && known <= all));
        unevenSince = uneven ? unevenSince ?? now : null;
        if (cells.News || now - unevenSince >= InBandTuning.Retry)
        {
            unevenSince = null;
            foreach (Member member in Live)
                Enquiries.Ask(member, EnquiryCause.Doubt, now);
        }
        bool found = Live.Any(member => member.Status.RowsRead > block.NextRow);
        nextAt = sentAt + (uneven ? InBandTuning.Survey.Busy : Pause(found));
    }

    private TimeSpan Pause(bool found)
    {
        (TimeSpan busy, TimeSpan idle) = InBandTuning.Survey;
        return plan.Job.RowIntervalSeconds is double interval
            ? TimeSpan.FromSeconds(Math.Max(busy.TotalSeconds, found ? Creep * interval : interval / 8))
            : found ? busy : idle;
    }

    private NodeSet? SetOf(Func<Member, bool> chosen) =>
        NodeSet.Of(Live.Where(chosen).Select(member => member.Place), roster.Places);
}
