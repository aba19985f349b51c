using VecComp.Files.Results;

namespace VecComp.Coding;

/// <summary>Decoded rows, counted by status.</summary>
internal readonly record struct RowCounts(long Ok, long Uncertain, long Lost)
{
    /// <summary>The ok rows that have passed a check.</summary>
    public long Checked { get; init; }

    public long All => Ok + Uncertain + Lost;

    public static RowCounts operator +(RowCounts counts, RowStatus status) => status switch
    {
        RowStatus.Ok => counts with { Ok = counts.Ok + 1 },
        RowStatus.Uncertain => counts with { Uncertain = counts.Uncertain + 1 },
        _ => counts with { Lost = counts.Lost + 1 },
    };

    public static RowCounts operator -(RowCounts later, RowCounts earlier) =>
        new(later.Ok - earlier.Ok, later.Uncertain - earlier.Uncertain, later.Lost - earlier.Lost)
        {
            Checked = later.Checked - earlier.Checked,
        };

    public RowCounts Plus(RowStatus status, bool isChecked) =>
        (this + status) with { Checked = Checked + (isChecked && status == RowStatus.Ok ? 1 : 0) };

    public override string ToString() => $"{Ok:N0} ok, {Uncertain:N0} uncertain, {Lost:N0} lost";
}
