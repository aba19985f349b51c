using System.Numerics;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using VecComp.Coding.Design;
using VecComp.Coding.Sections;

namespace VecComp.Workbench.Design;

/// <summary>Draws what a node sends beside what the computation point receives, for each slot of each design.</summary>
internal static class ConstellationPlot
{
    private const int Side = 480, MostLabelledSums = 60, MostColours = 256;

    public static string Svg(IReadOnlyList<Constellation> designs)
    {
        const int Width = Side + 170, Height = Side + 123;
        XNamespace svg = "http://www.w3.org/2000/svg";
        PlotModel[] panels = [.. designs.SelectMany(Panels)];
        int height = Height * panels.Length / 2;
        var exporter = new SvgExporter
        {
            Width = Width,
            Height = Height,
            IsDocument = false,
            UseVerticalTextAlignmentWorkaround = true,
        };
        var page = new XElement(
            svg + "svg",
            new XAttribute("width", 2 * Width),
            new XAttribute("height", height),
            new XAttribute("viewBox", $"0 0 {2 * Width} {height}"),
            panels.Select((panel, index) =>
            {
                XElement drawn = XElement.Parse(exporter.ExportToString(panel));

                // Each panel numbers its clipping paths from one, and an identifier must be unique on the page.
                foreach (XAttribute name in drawn.Descendants().Attributes()
                    .Where(name => name.Name.LocalName is "id" or "clip-path"))
                {
                    name.Value = name.Value.Replace("clipPath", $"panel{index}clip", StringComparison.Ordinal);
                }
                var place = new XAttribute("transform", $"translate({index % 2 * Width} {index / 2 * Height})");
                return new XElement(svg + "g", place, drawn.Elements());
            }));
        return page + "\n";
    }

    private static IEnumerable<PlotModel> Panels(Constellation design)
    {
        var table = new SumTable(
            new InputSet(design.Function, design.Function.Alphabet.Nodes, design.IsShared), design.Coordinates);
        return Enumerable.Range(0, design.Slots)
            .SelectMany(slot => new[] { Sent(design, slot), Received(design, table, slot) });
    }

    private static PlotModel Sent(Constellation design, int slot)
    {
        Complex[][] points = [.. design.Coordinates[2 * slot]
            .Zip(design.Coordinates[(2 * slot) + 1], (re, im) => new Complex(re, im))
            .Chunk(design.Function.Alphabet.Levels)];
        PlotModel model = Plane(
            $"{design.Function.Name}: what a node sends{SlotOf(design, slot)}",
            $"Numbered by level. Margin {design.Margin:G4}{(design.Bound is { } bound ? $", bound {bound:G4}" : "")}.",
            Square([.. points.SelectMany(own => own)]));
        model.Legends.Add(
            new Legend { LegendPosition = LegendPosition.RightTop, LegendMargin = 16, LegendLineSpacing = 5 });
        foreach ((int node, Complex[] own) in points.Index())
        {
            // Each node's marks are smaller than the last's, so that points that nodes have in common all show.
            var series = new ScatterSeries
            {
                Title = design.IsShared ? null : $"node {node + 1}",
                MarkerType = MarkerType.Circle,
                MarkerSize = design.IsShared ? 4 : 6.5 - (4.0 * node / points.Length),
            };
            series.Points.AddRange(own.Select(point => new ScatterPoint(point.Real, point.Imaginary)));
            model.Series.Add(series);
        }
        Label(model, points.SelectMany(own => own.Select((point, level) => (point, $"{level}"))), _ => OxyColors.Black);
        return model;
    }

    // A cell in one slot of several would mean nothing, so there the sums themselves take the colour.
    private static PlotModel Received(Constellation design, SumTable table, int slot)
    {
        Complex[] sums = [.. table.Sums[2 * slot].Zip(table.Sums[(2 * slot) + 1], (re, im) => new Complex(re, im))];
        double[] values = [.. table.Classes.Zip(table.Values).DistinctBy(each => each.First).OrderBy(each => each.First)
            .Select(each => each.Second)];
        bool cells = design.Slots == 1;
        (Complex middle, double halfWidth) = Square(sums);
        PlotModel model = Plane(
            $"The sums of {design.Function.Alphabet.Nodes} nodes{SlotOf(design, slot)}",
            $"{table.Count:N0} sums with {values.Length:N0} values{(cells ? ", in their Voronoi cells" : "")}.",
            (middle, halfWidth));
        var colours = new LinearColorAxis
        {
            Key = "value",
            Title = design.Function.Name,
            Position = AxisPosition.Right,
            Palette = OxyPalettes.Viridis(Math.Clamp(values.Length, 2, MostColours)),
            Minimum = -0.5,
            Maximum = values.Length - 0.5,
            MajorStep = Math.Ceiling(values.Length / 12.0),
            MinorTickSize = 0,
            LabelFormatter = rank => $"{values[Math.Clamp((int)Math.Round(rank), 0, values.Length - 1)]:G4}",
        };
        model.Axes.Add(colours);
        OxyColor ColourOf(int sum) =>
            colours.Palette.Colors[(int)((table.Classes[sum] + 0.5) * colours.Palette.Colors.Count / values.Length)];
        OxyColor InkOf(int sum) => cells && ColourOf(sum).G < 150 ? OxyColors.White : OxyColors.Black;

        foreach ((int sum, Complex at) in sums.Index())
        {
            if (cells)
                model.Annotations.Add(Cell(VoronoiCells.Of(at, sums, middle, 1.2 * halfWidth), ColourOf(sum)));
            model.Annotations.Add(new PointAnnotation
            {
                X = at.Real,
                Y = at.Imaginary,
                Size = cells ? 1.3 : 3,
                Fill = cells ? InkOf(sum) : ColourOf(sum),
            });
        }
        if (table.Count <= MostLabelledSums)
            Label(model, sums.Select((at, sum) => (at, $"{table.Values[sum]:G4}")), InkOf);
        return model;
    }

    private static PolygonAnnotation Cell(List<Complex> corners, OxyColor fill)
    {
        var cell = new PolygonAnnotation
        {
            Fill = fill,
            Stroke = OxyColor.FromAColor(110, OxyColors.White),
            StrokeThickness = 0.5,
            LineStyle = LineStyle.Solid,
            Layer = AnnotationLayer.BelowSeries,
        };
        cell.Points.AddRange(corners.Select(corner => new DataPoint(corner.Real, corner.Imaginary)));
        return cell;
    }

    // Labels that would be written over each other are joined.
    private static void Label(
        PlotModel model, IEnumerable<(Complex At, string Text)> labels, Func<int, OxyColor> colourOf)
    {
        double near = (model.Axes[0].Maximum - model.Axes[0].Minimum) / 50;
        (Complex At, string Text)[] all = [.. labels];
        foreach (var group in all.GroupBy(
            label => Array.FindIndex(all, other => (other.At - label.At).Magnitude < near)))
        {
            model.Annotations.Add(new TextAnnotation
            {
                Text = string.Join(", ", group.Select(label => label.Text).Distinct()),
                TextPosition = new DataPoint(all[group.Key].At.Real, all[group.Key].At.Imaginary),
                Offset = new ScreenVector(0, -6),
                TextColor = colourOf(group.Key),
                StrokeThickness = 0,
            });
        }
    }

    private static PlotModel Plane(string title, string subtitle, (Complex Middle, double HalfWidth) square)
    {
        var model = new PlotModel
        {
            Title = title,

            // OxyPlot leaves no gap under a title, so a blank line makes one.
            Subtitle = $" \n{subtitle}",
            TitleFontSize = 15,
            SubtitleFontSize = 12,
            DefaultFont = "sans-serif",
            Background = OxyColors.White,
            PlotMargins = new OxyThickness(60, 10, 90, 50),
            PlotType = PlotType.Cartesian,
        };
        void AddAxis(AxisPosition side, string name, double middle) => model.Axes.Add(new LinearAxis
        {
            Position = side,
            Title = name,
            AxisTitleDistance = 12,
            Minimum = middle - square.HalfWidth,
            Maximum = middle + square.HalfWidth,
        });
        AddAxis(AxisPosition.Bottom, "in-phase", square.Middle.Real);
        AddAxis(AxisPosition.Left, "quadrature", square.Middle.Imaginary);
        return model;
    }

    private static (Complex Middle, double HalfWidth) Square(Complex[] points)
    {
        Complex low = new(points.Min(point => point.Real), points.Min(point => point.Imaginary));
        Complex high = new(points.Max(point => point.Real), points.Max(point => point.Imaginary));
        return ((low + high) / 2, Math.Max(0.1, 0.62 * Math.Max((high - low).Real, (high - low).Imaginary)));
    }

    private static string SlotOf(Constellation design, int slot) =>
        design.Slots > 1 ? $" in slot {slot + 1} of {design.Slots}" : "";
}
