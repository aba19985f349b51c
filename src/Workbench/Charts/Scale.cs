using OxyPlot;
using OxyPlot.Axes;

namespace VecComp.Workbench.Charts;

/// <summary>Fits an axis to its values, with ticks that a person would have chosen.</summary>
internal static class Scale
{
    private const double Padding = 0.04;
    private const int MostTicks = 9;

    public static Axis For(ChartAxis wanted, IEnumerable<double> values, bool horizontal)
    {
        double[] shown = [.. values.Where(wanted.Shows).DefaultIfEmpty(1)];
        Axis axis = wanted.Categories is { } words ? Words(words)
            : wanted.Logarithmic ? new RoundLogarithms(shown, horizontal)
            : Linear(shown.Min(), shown.Max());
        axis.Position = horizontal ? AxisPosition.Bottom : AxisPosition.Left;
        axis.Title = wanted.Title;
        axis.AxisTitleDistance = horizontal ? 10 : 26;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = OxyColor.Parse("#E4E4E4");
        axis.TicklineColor = OxyColors.Gray;
        axis.MinorTickSize = 0;
        return axis;
    }

    private static LinearAxis Words(IReadOnlyList<string> words) => new()
    {
        Minimum = -0.5,
        Maximum = words.Count - 0.5,
        MajorStep = 1,
        LabelFormatter = at => words.ElementAtOrDefault((int)Math.Round(at)) ?? "",
    };

    private static LinearAxis Linear(double least, double most)
    {
        if (least == most)
            (least, most) = most == 0 ? (0, 1) : (Math.Min(0, least), Math.Max(0, most));
        double padding = Padding * (most - least);
        return new LinearAxis
        {
            Minimum = least - padding,
            Maximum = most + padding,
            IntervalLength = 45,
            LabelFormatter = Label,
        };
    }

    private static string Label(double value) =>
        value == 0 ? "0" : Math.Abs(value) is >= 0.999e-3 and < 0.999e5 ? $"{value:G6}" : $"{value:0.###e0}";

    /// <summary>Ticks at 1, 2 and 5 times a power of ten where they fit, else at whole decades.</summary>
    private sealed class RoundLogarithms : LogarithmicAxis
    {
        private readonly double[] ticks;

        /// <param name="atValues">Whether the values themselves are the ticks, if they are few and well apart.</param>
        public RoundLogarithms(double[] values, bool atValues)
        {
            double[] own = [.. values.Distinct().Order()];
            (double least, double most) = (Math.Log10(own[0]), Math.Log10(own[^1]));
            atValues &= own.Skip(1).Zip(own, (next, last) => Math.Log10(next / last))
                .All(gap => gap > (most - least) / 12);
            double padding = Math.Max(Padding * (most - least), 0.25 - ((most - least) / 2));
            (Minimum, Maximum) = (Math.Pow(10, least - padding), Math.Pow(10, most + padding));
            int first = (int)Math.Floor(least - padding), decades = (int)Math.Ceiling(most + padding) - first + 1;
            double[] Ticks(int stride, params double[] multiples) =>
            [
                .. Enumerable.Range(first, decades).Where(power => power % stride == 0)
                    .SelectMany(power => multiples.Select(multiple => multiple * Math.Pow(10, power)))
                    .Where(tick => tick >= Minimum && tick <= Maximum),
            ];
            double[][] choices = [Ticks(1, 1, 1.5, 2, 3, 5, 7), Ticks(1, 1, 2, 5), Ticks(1, 1)];
            ticks = atValues ? own
                : choices.FirstOrDefault(choice => choice.Length <= MostTicks) ?? Ticks((decades / MostTicks) + 1, 1);
            LabelFormatter = Label;
        }

        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues) =>
            (majorLabelValues, majorTickValues, minorTickValues) = (ticks, ticks, []);
    }
}
