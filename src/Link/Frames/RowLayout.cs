using System.Runtime.CompilerServices;

namespace VecComp.Link.Frames;

/// <summary>
/// The order in which a frame's codewords go on the air: symbol by symbol, stream by stream, group by group. Rows go in
/// tiles of 16, each tile slot by slot, so that moving between this order and the decoders' [slot][row] planes takes
/// whole vectors, while every OFDM symbol holds all slots and so has even power. Long codewords go row by row.
/// <code>
/// rows 0-15 slot 0 | rows 0-15 slot 1 | … | rows 16-31 slot 0 | …
/// </code>
/// </summary>
internal readonly record struct RowLayout(int Rows, int Slots)
{
    private const int MostTiledSlots = 32;

    public int TileRows => Slots <= MostTiledSlots ? Lanes.Widest : 1;

    /// <summary>With those that pad the last tile.</summary>
    public int PaddedRows => (Rows + TileRows - 1) / TileRows * TileRows;

    public int Elements => PaddedRows * Slots;

    public int IndexOf(int row, int slot) => (((row / TileRows * Slots) + slot) * TileRows) + (row % TileRows);

    public void ToPlanes(Span<float> inOrder, Planes planes) => Move(inOrder, planes, toPlanes: true);

    public void FromPlanes(Planes planes, Span<float> inOrder) => Move(inOrder, planes, toPlanes: false);

    private void Move(Span<float> inOrder, Planes planes, bool toPlanes)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(planes.Stride, PaddedRows);
        ArgumentOutOfRangeException.ThrowIfLessThan(planes.Rows, Slots);
        if (TileRows > 1)
        {
            Lanes.Run(new TileMover(this, inOrder[..Elements], planes, toPlanes));
            return;
        }
        for (int slot = 0; slot < Slots; slot++)
        {
            Span<float> plane = planes[slot];
            for (int row = 0, at = slot; row < Rows; row++, at += Slots)
                inOrder[at] = plane[row] = toPlanes ? inOrder[at] : plane[row];
        }
    }

    private readonly ref struct TileMover(RowLayout layout, Span<float> inOrder, Planes planes, bool toPlanes) : IKernel
    {
        private readonly Span<float> inOrder = inOrder;

        [MethodImpl(Lanes.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            Span<float> all = planes.All, line = inOrder;
            int stride = planes.Stride, end = layout.Slots * stride;
            for (int row = 0, at = 0; at < line.Length; row += Lanes.Widest)
            {
                for (int tile = row; tile < end; tile += stride)
                {
                    for (int lane = 0; lane < Lanes.Widest; lane += T.Count, at += T.Count)
                    {
                        if (toPlanes)
                            T.Load(line, at).Store(all, tile + lane);
                        else
                            T.Load(all, tile + lane).Store(line, at);
                    }
                }
            }
        }
    }
}
