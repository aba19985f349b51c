using VecComp.Files.Results;

namespace VecComp.Workbench.Bench;

/// <summary>The whole receiver, from a frame's samples to each row's values and status.</summary>
internal sealed class Chain(BenchFrame frame, StageClock? clock = null)
{
    private readonly FrameReceiver receiver = new(frame.Link, clock: clock);

    /// <summary>Of the last frame.</summary>
    public int OkRows { get; private set; }

    public void Run()
    {
        clock?.Restart();
        Count(receiver.Receive(frame.Round, frame.Capture));
        clock?.Lap(Stage.Status);
    }

    /// <summary>Receives the frame many times over, keeping the ring full as <c>decode</c> does.</summary>
    public void Run(FrameRing ring, int frames)
    {
        for (int added = 0; added < frames || ring.Count > 0;)
        {
            for (; added < frames && !ring.IsFull; added++)
                ring.Add(frame.Round, frame.Capture);
            Count(ring.Take());
        }
    }

    private void Count(Reception reception)
    {
        int ok = 0;
        for (int row = 0; row < reception.Rows.Count; row++)
            ok += reception.StatusOf(row) == RowStatus.Ok ? 1 : 0;
        OkRows = ok;
    }
}
