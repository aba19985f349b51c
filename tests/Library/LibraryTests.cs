using System.Globalization;
using System.Numerics;
using CsCheck;
using VecComp.Library;
using VecComp.Tests.Support;

namespace VecComp.Tests.Library;

public sealed class LibraryTests
{
    private static readonly JobSettings Job = JobSettings.Parse("functions = ['mean', 'max', 'min', 'median']");

    [Fact]
    public void A_simulation_gives_the_functions_of_each_row_in_any_culture()
    {
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (commas.NumberFormat.NumberDecimalSeparator, commas.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = commas;
        double[][] readings = Jobs.Clustered(nodes: 5, rows: 200);
        var run = Simulation.Run(Job.With("snr", 27.5).With("mode", "mmse"), readings);
        Assert.Equal(Enumerable.Range(1, 200), run.Rows.Select(row => (int)row.Number));
        Assert.All(run.Rows, row => Assert.True(
            row.Status == ResultStatus.Ok && Jobs.IsExact(readings[row.Number - 1], row.Values.Values, row.Nodes)));
        Assert.Equal(("mmse", 0), (run.Mode, run.ClampedReadings));
        Assert.Same(commas, CultureInfo.CurrentCulture);
    }

    [Fact]
    public void Bad_input_is_named()
    {
        static void Refused(string words, Func<object> call)
        {
            var error = Assert.Throws<VecCompException>(call);
            Assert.True(error.IsBadInput);
            Assert.Contains(words, error.Message);
        }
        Refused("levels", () => Job.With("levles", 4));
        Refused("no readings", () => Simulation.Run(Job, []));
        Refused("Row 2 has 1 readings", () => Simulation.Run(Job, [[1, 2], [1]]));
        Refused("missing to true", () => Simulation.Run(Job.With("missing", "false"), [[1, double.NaN]]));
        Refused("line 1", () => ResultReader.Read(new StringReader("row,mean,nodes,status\n")).ToList());
    }

    [Fact]
    public void A_designed_codebook_has_its_margin_and_serves_a_job()
    {
        JobSettings job = Job.With("functions", "max").With("nodes", 2).With("levels", 3);
        var codebook = DesignedCodebook.Design(job);
        (int Max, Complex Sum)[] inputs = [.. Enumerable.Range(0, 9).Select(input =>
            (Math.Max(input / 3, input % 3), codebook.Point(0, input / 3, 0) + codebook.Point(1, input % 3, 0)))];
        double least = inputs.Min(a => inputs.Where(b => b.Max != a.Max).Min(b => (a.Sum - b.Sum).Magnitude));
        Assert.Equal(least * least, codebook.Margin, 1e-6);

        using var folder = new Scratch();
        var run = Simulation.Run(job.With("codebook", folder.Write("max.json", codebook.ToJson())), [[0, 1], [7, 0]]);
        Assert.Equal([1, 2], run.Rows.Select(row => row.Values["max"]));
        Assert.Equal(1, run.ClampedReadings);
    }

    [Fact]
    public async Task A_node_in_this_process_joins_a_computation_point_whose_results_are_read_back()
    {
        using var testbed = new Testbed();
        testbed.WriteReadings(3);
        Running cp = testbed.Cp("--format jsonl");
        testbed.Node(Testbed.AddressOf(cp), "--input readings.csv --name west");
        var node = new RadioNode(Testbed.AddressOf(cp), "loopback")
        {
            Name = "east",
            ProfileOverrides = { ["air"] = $"{testbed.Air.Address}" },
        };
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        await Task.Factory.StartNew(
            () => node.Run([2, double.NaN, 99], patience.Token), TaskCreationOptions.LongRunning);

        Assert.Equal(
            [(2 + Testbed.West(1), 2), (Testbed.West(2), 1), (15 + Testbed.West(3), 2)],
            ResultReader.Read(new StringReader(cp.AwaitEnd().AssertCompleted().Output))
                .Select(row => ((int)row.Values["sum"], row.Nodes)));
        Assert.Equal(1, node.ClampedReadings);
    }

    [Fact]
    public void Results_are_read_without_labels_and_a_damaged_line_is_read_or_refused()
    {
        const string Line = """{"row":7,"day":"Mon","mean":null,"max":2.5,"nodes":3,"status":"uncertain"}""";
        ResultRow row = Assert.Single(ResultReader.Read(new StringReader($"\uFEFF{Line}\r\n\r\n")));
        Assert.Equal((7, 3, ResultStatus.Uncertain), (row.Number, row.Nodes, row.Status));
        Assert.Equal([new("mean", double.NaN), new("max", 2.5)], row.Values.ToArray());

        Exception?[] errors = [.. Gen
            .Select(Gen.Int[0, Line.Length - 4], Gen.Int[0, 4], Gen.String[Gen.Char["\"{}[],:-e9n\\ \ud800"], 0, 4])
            .Select((at, cut, text) => new StringReader(Line.Remove(at, cut).Insert(at, text))).Cases(2000)
            .Select(damaged => Record.Exception(() => ResultReader.Read(damaged).ToList()))];
        Assert.All(errors, error => Assert.True(error is null or VecCompException));
        Assert.InRange(errors.Count(error => error is null), 50, 1950);
    }
}
