using System.CommandLine;
using System.Globalization;
using System.Runtime.InteropServices;
using VecComp.Coding;
using VecComp.Coding.Sections;
using VecComp.Common;
using VecComp.Hosting;
using VecComp.Workbench.Bench;

namespace VecComp.Benchmarks;

/// <summary>
/// The nearest of the 330 sums that four nodes with eight levels can make, under noise that confuses neighbours.
/// </summary>
internal static class VoronoiBenchmark
{
    private const int Nodes = 4, Levels = 8, Queries = 20_000;

    public static Command Create() =>
        new Command("voronoi", "The Voronoi decoder against SciPy's cKDTree.")
            .Does((_, cancel) => Run(cancel));

    private static void Run(CancellationToken cancel)
    {
        // A product of these levels takes nearly as many values as there are sums, so the design keeps the sums
        // apart.
        var request = new CodingRequest(["product"], Nodes, new Quantiser(11, 18, Levels))
        {
            Kind = CodingKind.Designed,
            Slots = 1,
            Absences = false,
        };
        var code = (Codebook)CodeCatalogue.Candidates(request, null, cancel)[^1];
        SumTable table = code.Sections.OfType<ConstellationSection>().Single().Tables[Nodes]!;
        VoronoiGrid grid = table.Grid!;

        var random = SeededRandom.For(1, "voronoi");
        double deviation = table.Clearances.Order().ElementAt(table.Count / 2) / 4;
        double[] Near(int sum, double spread) =>
            [.. table.Sums.Select(axis => axis[sum] + (spread * random.NextGaussian()))];
        double[] queries =
            [.. Enumerable.Range(0, Queries).SelectMany(_ => Near(random.NextInt(table.Count), deviation))];
        int[] nearest = new int[Queries];
        double ours = Race.BestSeconds(Verdicts.RaceTime / 2, cancel, () =>
        {
            for (int query = 0; query < nearest.Length; query++)
                nearest[query] = grid.Nearest(queries[2 * query], queries[(2 * query) + 1]);
        })[0];

        using var folder = new Workspace();
        File.WriteAllBytes(folder.PathOf("points"),
            MemoryMarshal.AsBytes<double>([.. Enumerable.Range(0, table.Count).SelectMany(sum => Near(sum, 0))]));
        File.WriteAllBytes(folder.PathOf("queries"), MemoryMarshal.AsBytes<double>(queries));
        string script = Path.Combine(AppContext.BaseDirectory, "peers", "nearest.py");
        double peer = double.Parse(
            Workspace.Run("/usr/bin/python3", script, folder.PathOf("")), CultureInfo.InvariantCulture);
        if (!MemoryMarshal.Cast<byte, int>(File.ReadAllBytes(folder.PathOf("nearest"))).SequenceEqual(nearest))
            throw new RunException("our nearest points differ from cKDTree's.");
        Verdicts.Print($"Voronoi, {table.Count} points", $"{ours * 1e9 / Queries:F1} ns",
            $"{peer * 1e9 / Queries:F1} ns, cKDTree, same answers", peer / ours, 10);
    }
}
