using VecComp.Workbench.Charts;

namespace VecComp.Workbench.Reproduce;

/// <summary>One point of a figure.</summary>
/// <param name="Family">What gives its curve a colour.</param>
/// <param name="Variant">What gives its curve dashes.</param>
/// <param name="Airtime">Channel uses for one result of every function, without pilots or feedback.</param>
/// <param name="Setting">What was chosen for this point, where a method has a choice.</param>
internal sealed record Measurement(
    string Panel, string Family, string Variant, double X, Estimate Y, double? Airtime = null, string Setting = "")
{
    public string Curve => Variant == "" ? Family : $"{Family}, {Variant}";
}

/// <summary>Measurements, and how to show them.</summary>
/// <param name="Name">Of its files.</param>
/// <param name="Axes">Of each panel.</param>
internal sealed record Figure(
    string Name, string Title, string Note, IReadOnlyList<Measurement> Points,
    Func<string, (ChartAxis X, ChartAxis Y)> Axes, bool SharedScale = true)
{
    public static Func<string, (ChartAxis, ChartAxis)> NmseAgainstSnr { get; } =
        _ => (new ChartAxis("SNR (dB)"), new ChartAxis("NMSE", Logarithmic: true));

    /// <summary>Each curve's points, from left to right.</summary>
    public IEnumerable<Measurement[]> Curves => Points.GroupBy(point => (point.Panel, point.Curve))
        .Select(curve => curve.OrderBy(point => point.X).ToArray());

    public Measurement[] Curve(string panel, string family, string variant = "") =>
        Curves.Single(curve => (curve[0].Panel, curve[0].Family, curve[0].Variant) == (panel, family, variant));

    public Chart ToChart()
    {
        List<string> variants = [.. Points.Select(point => point.Variant).Distinct()];
        Curve Drawn(Measurement[] curve) => new(
            curve[0].Curve,
            [.. curve.Select(point => new ChartPoint(point.X, point.Y.Mean, point.Y.Low, point.Y.High))])
        {
            Family = curve[0].Family,
            Dashes = variants.IndexOf(curve[0].Variant),
            Marked = curve[0].Y.Samples > 0,
        };
        Panel[] panels = [.. Curves.GroupBy(curve => curve[0].Panel).Select(panel =>
            new Panel(panel.Key, Axes(panel.Key).X, Axes(panel.Key).Y, [.. panel.Select(Drawn)]))];
        return new Chart(Title, Note, panels) { SharedScale = SharedScale };
    }

    public string ToCsv()
    {
        static string Cell(double? value) => value is { } number && double.IsFinite(number) ? $"{number:G6}" : "";
        return OutputFolder.Csv(
        [
            ["panel", "curve", "x_name", "x", "y_name", "y", "y_low", "y_high", "samples", "airtime", "setting"],
            .. Curves.SelectMany(curve => curve).Select(point => (string[])
            [
                point.Panel, point.Curve, Axes(point.Panel).X.Title, Cell(point.X), Axes(point.Panel).Y.Title,
                Cell(point.Y.Mean), Cell(point.Y.Low), Cell(point.Y.High), $"{point.Y.Samples}",
                Cell(point.Airtime), point.Setting,
            ]),
        ]);
    }
}
