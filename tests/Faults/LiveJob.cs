using System.Globalization;
using System.Text;
using VecComp.Air;
using VecComp.Air.Server;
using VecComp.Common;
using VecComp.Tests.Support;

namespace VecComp.Tests.Faults;

/// <summary>What became of some rows. A whole one is ok and right, and covers every reading.</summary>
internal record struct Verdicts(long Rows, long Whole, long Ok, long Lost, long WrongAndOk)
{
    public static Verdicts operator +(Verdicts a, Verdicts b) =>
        new(a.Rows + b.Rows, a.Whole + b.Whole, a.Ok + b.Ok, a.Lost + b.Lost, a.WrongAndOk + b.WrongAndOk);

    public static Verdicts operator -(Verdicts a, Verdicts b) =>
        new(a.Rows - b.Rows, a.Whole - b.Whole, a.Ok - b.Ok, a.Lost - b.Lost, a.WrongAndOk - b.WrongAndOk);
}

/// <summary>
/// The real programs on one job, fed through pipes a batch at a time. Each line of results is judged by
/// arithmetic of the test's own. Virtual time stands still between batches, so faults are staged at known moments.
/// </summary>
internal sealed class LiveJob : IDisposable
{
    public const int Levels = 16;

    /// <summary>Within which service is to be back after a fault.</summary>
    public const int MostRounds = 10;

    /// <summary>Every killed or frozen node costs this, and a loaded machine must never need it.</summary>
    private const int PatienceSeconds = 6;

    private readonly string[] functions;
    private readonly SeededRandom random = new(1);
    private readonly Running?[] nodes;
    private readonly Relay[] links;
    private readonly FileStream results;
    private readonly Queue<string> lines = [];
    private string partLine = "";

    /// <param name="world">Its load is the number of nodes. By default there are three, in a laboratory.</param>
    public LiveJob(string functions, string mode, string flags = "", WorldSettings? world = null)
    {
        world ??= new WorldSettings { LoadNodes = 3, SnrDb = 25 };
        (this.functions, Mode, nodes) = (functions.Split(','), mode, new Running?[(int)world.LoadNodes]);
        Testbed = new Testbed(new AirServer(world, patience: TimeSpan.FromSeconds(PatienceSeconds)));
        Cp = Testbed.Cp(
            $"--nodes {Nodes} --functions {functions} --mode {mode} --patience {PatienceSeconds} --run-id 1 " +
            $"--output out.csv {flags}");
        links = [.. nodes.Select(_ => new Relay { Target = Testbed.AddressOf(Cp) })];
        Start([.. Enumerable.Range(0, Nodes)]);
        results = new FileStream(Testbed.Folder.PathOf("out.csv"), FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
    }

    public int Nodes => nodes.Length;

    public string Mode { get; }

    public Testbed Testbed { get; }

    public AirServer Air => Testbed.Air;

    public Running Cp { get; }

    /// <summary>The node that rows may leave out and still be ok.</summary>
    public int? Excused { get; set; }

    public Verdicts Total { get; private set; }

    /// <summary>Beacons, so a round that needs two counts twice.</summary>
    public int Rounds => Air.BurstsSentBy("cp");

    /// <summary>The first few lines that were ok and wrong, each with its readings.</summary>
    public List<string> Lies { get; } = [];

    public Running Node(int node) => nodes[node]!;

    public void Start(params int[] chosen)
    {
        foreach (int node in chosen)
            nodes[node] = Testbed.Node(links[node].Address, $"--input - --from-now --name {node + 1}");
        foreach (int node in chosen)
            Node(node).AwaitLog($"The next reading belongs to row {Total.Rows + 1}.");
    }

    public void Kill(int node)
    {
        Node(node).Kill();
        nodes[node] = null;
    }

    public void CutLink(int node) => links[node].Cut();

    /// <summary>Gives every running node so many readings, and waits for their rows.</summary>
    /// <param name="meanwhile">Called while they are on their way.</param>
    public Verdicts Feed(int rows, Action? meanwhile = null)
    {
        // A single row is a probe, which must show every node.
        double[][] readings = [.. Enumerable.Range(0, rows).Select(_ => Enumerable.Range(0, Nodes).Select(node =>
            rows > 1 && node > 0 && random.NextInt(100) == 0 ? double.NaN : random.NextInt(Levels)).ToArray())];
        for (int node = 0; node < Nodes; node++)
            nodes[node]?.Type(string.Join('\n', readings.Select(row => row[node])));
        meanwhile?.Invoke();

        Cp.Await(() => ReadOn() >= rows + (Total.Rows == 0 ? 1 : 0));
        if (Total.Rows == 0)
            Assert.Equal($"row,{string.Join(',', functions)},nodes,status", lines.Dequeue());
        Verdicts batch = default;
        foreach (double[] row in readings)
            batch += Judge(lines.Dequeue(), Total.Rows + batch.Rows + 1, row);
        Total += batch;
        return batch;
    }

    /// <summary>Feeds single rows until one is whole. Returns the rounds that this took, or null if none was.</summary>
    public int? Recover()
    {
        for (int before = Rounds; Rounds - before < 3 * MostRounds;)
        {
            if (Feed(1).Whole == 1)
                return Rounds - before;
        }
        return null;
    }

    /// <summary>Ends the inputs, and sees that the programs end well and no row follows.</summary>
    public void Finish()
    {
        Array.ForEach(nodes, node => node?.Process.StandardInput.Close());
        Cp.AwaitEnd().AssertCompleted();
        Assert.Equal((0, ""), (ReadOn(), partLine));
    }

    public void Dispose()
    {
        results.Dispose();
        Testbed.Dispose();
        Array.ForEach(links, link => link.Dispose());
    }

    private static double Compute(string function, double[] sorted) => function switch
    {
        "sum" => sorted.Sum(),
        "mean" => sorted.Average(),
        "max" => sorted[^1],
        "min" => sorted[0],
        "median" => (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2,
        _ => throw new ArgumentOutOfRangeException(nameof(function)),
    };

    private int ReadOn()
    {
        using var added = new MemoryStream();
        results.CopyTo(added);
        string[] pieces = (partLine + Encoding.UTF8.GetString(added.ToArray())).Split('\n');
        Array.ForEach(pieces[..^1], lines.Enqueue);
        partLine = pieces[^1];
        return lines.Count;
    }

    private Verdicts Judge(string line, long number, double[] readings)
    {
        string[] cells = line.Split(',');
        Assert.Equal(($"{number}", functions.Length + 3), (cells[0], cells.Length));
        Assert.Equal(cells[^1] == "lost", cells[1..^2].All(cell => cell == ""));
        if (cells[^1] != "ok")
            return new Verdicts(1, 0, 0, cells[^1] == "lost" ? 1 : 0, 0);

        bool Covers(int? allBut)
        {
            double[] sorted = [.. readings.Where((value, node) => node != allBut && !double.IsNaN(value)).Order()];
            return cells[^2] == $"{sorted.Length}" && sorted.Length > 0 && functions.Index().All(function => 1e-9 >
                Math.Abs(double.Parse(cells[function.Index + 1], CultureInfo.InvariantCulture)
                    - Compute(function.Item, sorted)));
        }
        bool whole = Covers(allBut: null), wrong = !whole && !Covers(Excused);
        if (wrong && Lies.Count < 20)
            Lies.Add($"{line} for {string.Join(' ', readings)}");
        return new Verdicts(1, whole ? 1 : 0, 1, 0, wrong ? 1 : 0);
    }
}
