namespace VecComp.Workbench.Charts;

/// <summary>A value, and the interval that its whisker spans.</summary>
internal readonly record struct ChartPoint(double X, double Y, double Low, double High)
{
    public ChartPoint(double x, double y)
        : this(x, y, y, y)
    {
    }

    /// <summary>The true value lies somewhere below. It is drawn with an arrow.</summary>
    public bool IsUpperBound { get; init; }
}

/// <summary>Curves of the same name look the same in every panel, and share an entry in the legend.</summary>
internal sealed record Curve(string Name, IReadOnlyList<ChartPoint> Points)
{
    /// <summary>Curves of one family share a colour and a marker.</summary>
    public string Family { get; init; } = Name;

    /// <summary>Zero is a solid line; other numbers are dashed, each in its own way.</summary>
    public int Dashes { get; init; }

    /// <summary>False for a formula, which has no measured points to mark.</summary>
    public bool Marked { get; init; } = true;
}

/// <param name="Title">With the unit.</param>
/// <param name="Logarithmic">Such an axis leaves out values that are not above zero.</param>
internal sealed record ChartAxis(string Title, bool Logarithmic = false)
{
    /// <summary>For an axis of words: the one at each whole number from zero.</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    public bool Shows(double value) => double.IsFinite(value) && (!Logarithmic || value > 0);
}

internal sealed record Panel(string Title, ChartAxis X, ChartAxis Y, IReadOnlyList<Curve> Curves);

/// <summary>Line charts, two to a row, above one legend.</summary>
/// <param name="Note">What a reader needs in order to trust the picture on its own.</param>
internal sealed record Chart(string Title, string Note, IReadOnlyList<Panel> Panels)
{
    /// <summary>Whether all panels have one vertical scale, so that they can be compared by eye.</summary>
    public bool SharedScale { get; init; }
}
