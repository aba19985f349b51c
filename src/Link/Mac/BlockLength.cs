using VecComp.Link.Check;

namespace VecComp.Link.Mac;

/// <summary>
/// Link adaptation for the check. Long blocks spend least on it; short ones hold few enough errors to be mended, and
/// mark fewer rows when they cannot be. The length follows the errors that the noise accounts for, and at least
/// halves when a block fails.
/// </summary>
internal sealed class BlockLength(LinkTuning tuning, double plannedMissRate)
{
    public int Rows { get; private set; } =
        plannedMissRate > tuning.FailedMissRate ? tuning.BlockRows.Least : tuning.BlockRows.Planned;

    public int BlocksIn(int rows) => (rows + Rows - 1) / Rows;

    public void Take(CheckOutcome frame, int rows)
    {
        if (frame.Blocks == 0)
            return;
        double mendable = tuning.ErrorsPerBlock * rows / (frame.ExpectedErrors + double.Epsilon);
        double next = frame.Failed > 0 ? Math.Min(mendable, Rows / 2) : mendable;
        Rows = (int)Math.Clamp(next, tuning.BlockRows.Least, tuning.BlockRows.Most);
    }
}
