using System.Runtime.CompilerServices;

namespace VecComp.Coding.Sections;

/// <summary>
/// Finds the nearest of a set of points in the plane. A square grid lists for each of its squares the points whose
/// Voronoi cells reach into it, seldom more than two or three. Distances are in double precision, so the answer is
/// that of a full search.
/// </summary>
internal sealed class VoronoiGrid
{
    private const int SquaresPerPoint = 32, LongestSide = 512;

    private readonly double[] xs, ys;
    private readonly int side;
    private readonly double left, bottom, scale;

    // Each square's run of candidates. The first run, of all the points, serves the plane beyond the grid.
    private readonly (int Start, int Length)[] squares;
    private readonly int[] candidates;

    public VoronoiGrid(double[] xs, double[] ys)
    {
        (this.xs, this.ys) = (xs, ys);
        side = Math.Min(LongestSide, 1 << (int)Math.Ceiling(Math.Log2(SquaresPerPoint * xs.Length) / 2));
        double width = (1.25 * Math.Max(xs.Max() - xs.Min(), ys.Max() - ys.Min())) + 1;
        (left, bottom, scale) = ((xs.Min() + xs.Max() - width) / 2, (ys.Min() + ys.Max() - width) / 2, side / width);
        squares = new (int, int)[side * side];
        List<int> runs = [.. Enumerable.Range(0, xs.Length)];
        Divide(0, 0, side, [.. runs], runs);
        candidates = [.. runs];
    }

    [MethodImpl(Lanes.Inline)]
    public int Nearest(double x, double y)
    {
        double column = (x - left) * scale, row = (y - bottom) * scale;
        (int start, int length) = column >= 0 && column < side && row >= 0 && row < side
            ? squares[(double.ConvertToIntegerNative<int>(row) * side) + double.ConvertToIntegerNative<int>(column)]
            : (0, xs.Length);
        return length == 1 ? candidates[start] : Nearest(x, y, candidates.AsSpan(start, length));
    }

    [MethodImpl(Lanes.Inline)]
    private int Nearest(double x, double y, ReadOnlySpan<int> among)
    {
        // Non-negative doubles order as their bits do, which allows a branch-free minimum.
        long least = long.MaxValue;
        int nearest = among[0];
        foreach (int point in among)
        {
            double across = xs[point] - x, up = ys[point] - y;
            long square = BitConverter.DoubleToInt64Bits((across * across) + (up * up)) & long.MaxValue;
            long nearer = (square - least) >> 63;
            nearest ^= (nearest ^ point) & (int)nearer;
            least ^= (least ^ square) & nearer;
        }
        return nearest;
    }

    // A point is dropped from a block if the point nearest to its middle is nearer in all four corners too.
    private void Divide(int column, int row, int size, int[] inherited, List<int> runs)
    {
        double x = left + ((column + (size / 2.0)) / scale), y = bottom + ((row + (size / 2.0)) / scale);
        double half = 0.500001 * size / scale;
        int best = Nearest(x, y, inherited);
        double Square(int point) => ((xs[point] - x) * (xs[point] - x)) + ((ys[point] - y) * (ys[point] - y));
        int[] kept = Array.FindAll(inherited, point =>
            Square(point) - Square(best)
                <= 2 * half * (Math.Abs(xs[point] - xs[best]) + Math.Abs(ys[point] - ys[best])));
        if (size > 1 && kept.Length > 1)
        {
            for (int quarter = 0; quarter < 4; quarter++)
                Divide(column + (quarter % 2 * size / 2), row + (quarter / 2 * size / 2), size / 2, kept, runs);
            return;
        }
        for (int line = row; line < row + size; line++)
            squares.AsSpan((line * side) + column, size).Fill((runs.Count, kept.Length));
        runs.AddRange(kept);
    }
}
