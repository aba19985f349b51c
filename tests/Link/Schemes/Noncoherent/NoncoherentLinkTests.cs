using VecComp.Common;
using VecComp.Files.Results;
using VecComp.Link.Schemes;
using VecComp.Simulator;
using VecComp.Tests.Support;

namespace VecComp.Tests.Link.Schemes.Noncoherent;

public class NoncoherentLinkTests
{
    private const string Rough = "mode=noncoherent nodes=12 scenario=room doppler=100 phase_walk=10";

    /// <summary>Without missing readings, which make a row's count of nodes an estimate.</summary>
    private readonly double[][] readings =
        [.. Jobs.Clustered(12, 2000).Select(row => row.Select(one => double.IsNaN(one) ? row[0] : one).ToArray())];

    [Theory]
    [InlineData("", 0.99)]
    [InlineData("rx=2 tx=1", 0.95)]
    [InlineData("snr=5 assume=snr=25 spread=4", 0)]
    public void Extremes_are_exact_when_they_are_ok(string keys, double leastOk)
    {
        var ok =
            Run($"functions=min,max,range,any(>9) {keys}", out _).Where(row => row.Status == RowStatus.Ok).ToList();
        Assert.InRange(ok.Count, leastOk * readings.Length, readings.Length);
        Assert.All(ok, row => Assert.Equal(
            [row.Readings.Min(), row.Readings.Max(), row.Readings.Max() - row.Readings.Min(),
                row.Readings.Any(one => one > 9) ? 1 : 0],
            row.Values));
    }

    [Fact]
    public void A_mean_is_uncertain_and_its_standard_error_is_true_to_a_fifth()
    {
        var rows = Run("functions=mean", out SimulationResult result);
        double rms = Math.Sqrt(rows.Average(row => Math.Pow(row.Values[0] - row.Readings.Average(), 2)));
        Assert.All(rows, row => Assert.Equal(RowStatus.Uncertain, row.Status));
        Assert.InRange(rms, 0, 0.35);
        Assert.InRange(result.Score.StandardErrors.ByColumn.Single().Error / rms, 0.8, 1.2);
    }

    [Fact]
    public void A_row_with_a_missing_reading_is_not_ok()
    {
        readings[7][3] = double.NaN;
        var rows = Run("functions=max", out _);
        Assert.Equal([RowStatus.Ok, RowStatus.Uncertain], [rows[6].Status, rows[7].Status]);
    }

    [Fact]
    public void Auto_falls_back_to_it_when_the_phase_is_worse_than_planned()
    {
        var rows = Run(
            "mode=auto functions=min,max missing=false coding=histogram assume=scenario=room,doppler=0,phase_walk=2",
            out SimulationResult result);
        Assert.Equal(
            (SchemeList.Reciprocal, SchemeList.Noncoherent), (result.Plan.Format.Scheme, result.Format.Scheme));
        var ok = rows.FindAll(row => row.Status == RowStatus.Ok);
        Assert.InRange(ok.Count, 0.9 * rows.Count, rows.Count);
        Assert.All(ok, row => Assert.Equal([row.Readings.Min(), row.Readings.Max()], row.Values));
    }

    [Fact]
    public void A_function_that_needs_to_know_who_read_what_is_refused() =>
        Assert.Contains(
            "cannot compute",
            Assert.Throws<InputException>(() => Jobs.Plan($"{Rough} functions=formula(s1*s2)")).Message);

    private List<(double[] Readings, double[] Values, RowStatus Status)> Run(string keys, out SimulationResult result)
    {
        List<(double[], double[], RowStatus)> rows = [];
        result = Jobs.Memory(Jobs.Plan($"{Rough} {keys}", readings.Length), readings)
            .Run(row => rows.Add((readings[rows.Count], [.. row.Values], row.Status)), default);
        return rows;
    }
}
