using System.Numerics;

namespace VecComp.Coding.Sections;

internal static class VoronoiCells
{
    /// <summary>The corners of the part of a square that is nearer to one site than to any other.</summary>
    public static List<Complex> Of(Complex site, IEnumerable<Complex> sites, Complex middle, double halfWidth)
    {
        List<Complex> cell = [.. new Complex[] { new(-1, -1), new(1, -1), new(1, 1), new(-1, 1) }
            .Select(corner => middle + (corner * halfWidth))];
        foreach (Complex other in sites.Where(other => other != site).OrderBy(other => (other - site).Magnitude))
        {
            // A site more than twice as far as the farthest corner cannot cut the cell, nor can those after it.
            if ((other - site).Magnitude > 2 * cell.Max(corner => (corner - site).Magnitude))
                break;
            cell = Clip(cell, (site + other) / 2, other - site);
        }
        return cell;
    }

    private static List<Complex> Clip(List<Complex> polygon, Complex through, Complex outward)
    {
        double Beyond(Complex point) => ((point - through) * Complex.Conjugate(outward)).Real;

        List<Complex> kept = [];
        for (int index = 0; index < polygon.Count; index++)
        {
            Complex from = polygon[index], to = polygon[(index + 1) % polygon.Count];
            if (Beyond(from) <= 0)
                kept.Add(from);
            if (Beyond(from) <= 0 != Beyond(to) <= 0)
                kept.Add(from + ((to - from) * Beyond(from) / (Beyond(from) - Beyond(to))));
        }
        return kept;
    }
}
