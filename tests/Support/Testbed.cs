using VecComp.Air;
using VecComp.Air.Server;
using VecComp.ComputationPoint.Control;

namespace VecComp.Tests.Support;

/// <summary>A simulated air in this process, with the real programs in it, on a job of two nodes.</summary>
internal sealed class Testbed : IDisposable
{
    /// <summary>Long enough that a loaded machine is never taken for a frozen node.</summary>
    private const string Job = """
        nodes = ["east", "west"]
        functions = ["sum", "max"]
        mode = "mmse"
        patience = "120 s"
        """;

    private readonly List<Running> programs = [];

    public Testbed(TimeSpan? airPatience = null)
        : this(new AirServer(new WorldSettings { LoadNodes = 2 }, patience: airPatience ?? TimeSpan.FromMinutes(2)))
    {
    }

    public Testbed(AirServer air)
    {
        Air = air;
        Folder.Write("job.toml", Job);
    }

    public AirServer Air { get; }

    public string CpProfile { get; init; } = "loopback";

    public Scratch Folder { get; } = new();

    /// <summary>Rows count from 1. The ranges do not overlap, so a result shows whose readings are in it.</summary>
    public static int East(long row) => 1 + (int)(row % 5);

    public static int West(long row) => 8 + (int)(row % 7);

    /// <summary>The line of results for a row that both nodes took part in.</summary>
    public static string Both(long row) => $"{row},{East(row) + West(row)},{West(row)},2,ok";

    public static string EastAlone(long row) => $"{row},{East(row)},{East(row)},1,ok";

    public static string[] Results(int rows) =>
        ["row,sum,max,nodes,status", .. Enumerable.Range(1, rows).Select(row => Both(row))];

    /// <summary>HOST:PORT, once the computation point listens.</summary>
    public static string AddressOf(Running cp) =>
        new Uri(cp.AwaitLog(ControlServer.Announcement).Split(' ')[^1]).Authority;

    /// <summary>Writes readings.csv, with a column for each node.</summary>
    public void WriteReadings(int rows) => Folder.Write(
        "readings.csv",
        string.Join('\n', Enumerable.Range(1, rows).Select(row => $"{East(row)},{West(row)}").Prepend("east,west")));

    public Running Cp(string flags = "", string listen = "0") => Start("veccomp-cp", CpArguments(flags, listen));

    /// <param name="script">For bash, with the whole command as its arguments.</param>
    public Running CpInShell(string script, string flags) =>
        Keep("bash", ["-c", script, "bash", Programs.PathOf("veccomp-cp"), .. Words(CpArguments(flags, "0"))]);

    public Running Node(string address, string flags, string profile = "loopback") =>
        Start("veccomp-node", $"run --cp {address} --profile {profile} --air {Air.Address} {flags}");

    /// <summary>Both nodes, on readings.csv.</summary>
    public Running[] Nodes(string address, string flags = "") =>
    [
        Node(address, $"--input readings.csv --column east {flags}"),
        Node(address, $"--input readings.csv --name west {flags}"),
    ];

    public Running Start(string program, string arguments) => Keep(Programs.PathOf(program), Words(arguments));

    public void Dispose()
    {
        programs.ForEach(program => program.Dispose());
        Air.Dispose();
        Folder.Dispose();
    }

    private static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private string CpArguments(string flags, string listen) =>
        $"run job.toml --profile {CpProfile} --air {Air.Address} --channels 4 --listen {listen} {flags}";

    private Running Keep(string executable, string[] arguments)
    {
        programs.Add(new Running(Programs.Start(Folder, executable, arguments)));
        return programs[^1];
    }
}
