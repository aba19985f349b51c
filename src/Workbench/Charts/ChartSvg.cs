using System.Text;
using OxyPlot;
using OxyPlot.Series;

namespace VecComp.Workbench.Charts;

/// <summary>Draws a chart on opaque white, so that it reads the same in a light and in a dark viewer.</summary>
internal sealed class ChartSvg
{
    private const string Font = "Helvetica, Arial, sans-serif";
    private const double Margin = 16, LineHeight = 19, TextSize = 13, KeyWidth = 40;

    /// <summary>Generous, because the viewer chooses the font.</summary>
    private const double LetterWidth = 0.56 * TextSize;

    /// <summary>Okabe and Ito's palette for colour-blind readers, with purple for its yellow.</summary>
    private static readonly OxyColor[] Colours =
    [
        .. "#0072B2 #D55E00 #009E73 #CC79A7 #E69F00 #56B4E9 #000000 #7B3294".Split(' ').Select(OxyColor.Parse),
    ];

    private static readonly MarkerType[] Markers =
        [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond, MarkerType.Cross];

    private static readonly LineStyle[] Lines = [LineStyle.Solid, LineStyle.Dash, LineStyle.Dot, LineStyle.DashDot];
    private static readonly OxyColor Ink = OxyColor.Parse("#222222");

    private readonly Chart chart;
    private readonly Curve[] keys;
    private readonly List<string> families;

    private ChartSvg(Chart chart)
    {
        this.chart = chart;
        keys = [.. chart.Panels.SelectMany(panel => panel.Curves).DistinctBy(curve => curve.Name)];
        families = [.. keys.Select(curve => curve.Family).Distinct()];
    }

    public static string Draw(Chart chart) => new ChartSvg(chart).Draw();

    private static List<string> Wrap(string text, int letters)
    {
        List<string> lines = [];
        foreach (string word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (lines is [.., string last] && last.Length + word.Length < letters)
                lines[^1] = $"{last} {word}";
            else
                lines.Add(word);
        }
        return lines;
    }

    private static void Write(SvgRenderContext page, double x, double y, string text, double size, double weight) =>
        page.DrawText(
            new ScreenPoint(x, y), text, Ink, Font, size, weight, 0, HorizontalAlignment.Left, VerticalAlignment.Middle,
            null);

    private string Draw()
    {
        int columns = Math.Min(2, chart.Panels.Count), rows = (chart.Panels.Count + 1) / 2;
        (double panelWidth, double panelHeight) = columns == 1 ? (760, 420) : (490, 370);
        double width = columns * panelWidth, room = width - (2 * Margin);
        List<string> note = Wrap(chart.Note, (int)(room / LetterWidth));
        Curve[] legend = [.. keys.Where(curve => curve.Name.Length > 0)];
        double keyWidth =
            KeyWidth + Margin + (LetterWidth * legend.Select(curve => curve.Name.Length).DefaultIfEmpty().Max());
        int keyRows = (int)Math.Ceiling(legend.Length / Math.Max(1, Math.Floor(room / keyWidth)));
        double top = 44 + (LineHeight * note.Count), bottom = top + (rows * panelHeight);
        double height = bottom + (LineHeight * keyRows) + Margin;

        using var bytes = new MemoryStream();
        using (var page = new SvgRenderContext(
            bytes, width, height, true, new PdfRenderContext(width, height, OxyColors.White), OxyColors.White, true))
        {
            Write(page, Margin, 22, chart.Title, 17, FontWeights.Bold);
            foreach ((int line, string text) in note.Index())
                Write(page, Margin, 47 + (LineHeight * line), text, TextSize, FontWeights.Normal);
            foreach ((int index, Panel panel) in chart.Panels.Index())
            {
                IPlotModel model = Model(panel);
                model.Update(true);
                model.Render(page, new OxyRect(index % 2 * panelWidth, top + (index / 2 * panelHeight), panelWidth,
                    panelHeight));
            }
            foreach ((int index, Curve curve) in legend.Index())
            {
                DrawKey(page, curve, Margin + (index / keyRows * keyWidth),
                    bottom + (LineHeight * (0.5 + (index % keyRows))));
            }
            page.Complete();
            page.Flush();
        }

        // Without a view box a browser crops the picture instead of scaling it.
        return Encoding.UTF8.GetString(bytes.ToArray()).TrimStart('\uFEFF').ReplaceLineEndings("\n")
            .Replace("<svg ", $"<svg viewBox=\"0 0 {width} {height}\" ", StringComparison.Ordinal) + "\n";
    }

    private void DrawKey(SvgRenderContext page, Curve curve, double x, double y)
    {
        LineSeries look = Look(curve);
        page.DrawLine(
            [new(x, y), new(x + KeyWidth - 6, y)], look.Color, look.StrokeThickness, EdgeRenderingMode.Automatic,
            look.LineStyle.GetDashArray(), LineJoin.Miter);
        page.DrawMarker(
            new ScreenPoint(x + ((KeyWidth - 6) / 2), y), look.MarkerType, null, look.MarkerSize, look.MarkerFill,
            look.MarkerStroke, look.MarkerStrokeThickness, EdgeRenderingMode.Automatic);
        Write(page, x + KeyWidth, y, curve.Name, TextSize, FontWeights.Normal);
    }

    private LineSeries Look(Curve curve)
    {
        int family = families.IndexOf(curve.Family);
        OxyColor colour = Colours[family % Colours.Length];
        return new LineSeries
        {
            Color = colour,
            StrokeThickness = curve.Dashes == 0 ? 1.8 : 1.4,
            LineStyle = Lines[curve.Dashes % Lines.Length],
            MarkerType = curve.Marked ? Markers[family % Markers.Length] : MarkerType.None,
            MarkerSize = 3.5,
            MarkerFill = curve.Dashes == 0 ? colour : OxyColors.White,
            MarkerStroke = colour,
            MarkerStrokeThickness = 1.2,
            MinimumSegmentLength = 0,
        };
    }

    private static LineSeries Arrows(IEnumerable<ChartPoint> points, OxyColor colour) => new()
    {
        ItemsSource = points.Select(point => new DataPoint(point.X, point.Y)).ToArray(),
        LineStyle = LineStyle.None,
        MarkerType = MarkerType.Custom,
        MarkerOutline = [new(0, 0), new(0, 3), new(-1, 3), new(0, 4.5), new(1, 3), new(0, 3)],
        MarkerSize = 3.5,
        MarkerFill = colour,
        MarkerStroke = colour,
    };

    private PlotModel Model(Panel panel)
    {
        var model = new PlotModel
        {
            Title = panel.Title.Length > 0 ? panel.Title : null,
            TitleFontSize = 14,
            DefaultFont = Font,
            DefaultFontSize = TextSize,
            TextColor = Ink,
            TitleColor = Ink,
            PlotAreaBorderColor = OxyColors.Gray,
            PlotMargins = new OxyThickness(76, 4, 10, 48),
        };
        bool Shown(ChartPoint point) => panel.X.Shows(point.X) && panel.Y.Shows(point.Y);
        IEnumerable<ChartPoint> PointsOf(Panel each) => each.Curves.SelectMany(curve => curve.Points);

        // An interval that reaches zero would stretch a logarithmic axis without end.
        double Foot(ChartPoint point) => panel.Y.Logarithmic ? Math.Max(point.Low, point.Y / 3) : point.Low;
        model.Axes.Add(Scale.For(panel.X, PointsOf(panel).Select(point => point.X), horizontal: true));
        model.Axes.Add(Scale.For(
            panel.Y,
            (chart.SharedScale ? chart.Panels : [panel]).SelectMany(PointsOf).Where(Shown)
                .SelectMany(point => (double[])[point.Y, point.High, point.IsUpperBound ? point.Y / 2 : Foot(point)]),
            horizontal: false));
        foreach (Curve curve in panel.Curves)
        {
            LineSeries line = Look(curve);
            LineSeries whiskers = new() { Color = line.Color, StrokeThickness = 1, MinimumSegmentLength = 0 };
            line.Points.AddRange(
                curve.Points.Select(point => Shown(point) ? new DataPoint(point.X, point.Y) : DataPoint.Undefined));
            foreach (ChartPoint point in curve.Points.Where(point => Shown(point) && point.Low < point.High))
            {
                double low = Math.Max(point.Low, model.Axes[1].Minimum);
                whiskers.Points.AddRange([new(point.X, low), new(point.X, point.High), DataPoint.Undefined]);
            }
            if (panel.X.Categories is not null)
                line.LineStyle = LineStyle.Dot;
            model.Series.Add(whiskers);
            model.Series.Add(line);
            model.Series.Add(Arrows(curve.Points.Where(point => Shown(point) && point.IsUpperBound), line.Color));
        }
        return model;
    }
}
