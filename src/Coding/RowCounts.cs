using VecComp.Files.Results;

namespace VecComp.Coding;

/// <summary>Decoded rows, counted by status.</summary>
internal readonly record struct RowCounts(long Ok, long Uncertain, long Lost)
{
    public long All => Ok + Uncertain + Lost;

    public static RowCounts operator +(RowCounts counts, RowStatus status) => status switch
    {
        RowStatus.Ok => counts with { Ok = counts.Ok + 1 },
        RowStatus.Uncertain => counts with { Uncertain = counts.Uncertain + 1 },
        _ => counts with { Lost = counts.Lost + 1 },
    };

    public static RowCounts operator -(RowCounts later, RowCounts earlier) =>
        new(later.Ok - earlier.Ok, later.Uncertain - earlier.Uncertain, later.Lost - earlier.Lost);

    public override string ToString() => $"{Ok:N0} ok, {Uncertain:N0} uncertain, {Lost:N0} lost";
}
