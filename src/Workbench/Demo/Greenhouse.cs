namespace VecComp.Workbench.Demo;

/// <summary>The demo's synthetic readings: thermometers along a greenhouse, one of which drops out at times.</summary>
internal sealed class Greenhouse(int sensors, int rowsPerHour = 120)
{

    private const int FaultySensor = 4;

    /// <summary>
    /// A job on which the air beats collecting, with people about and no network: the mean of many loggers' records, to
    /// less than the error of their rounding. A level is one degree.
    /// </summary>
    public const string FieldJob = """
        nodes = 50
        functions = ["mean"]
        range = "15:30"
        levels = 16
        unit = "°C"
        target = "quantiser"
        missing = false
        scenario = "room"
        control = "air"
        """;

    /// <summary>One whose results are exact, and take more airtime than collecting.</summary>
    public const string ExactJob = """
        nodes = 12
        functions = ["mean", "max", "min", "median"]
        range = "15:30"
        levels = 16
        unit = "°C"
        """;

    /// <summary>
    /// The same for the paper's method. Its combiner needs far more dimensions than nodes, which a small array gets by
    /// spreading over the whole band, and its constellations are designed for a few nodes and levels.
    /// </summary>
    public const string PaperJob = """
        nodes = 4
        functions = ["max", "min"]
        range = "17:26"
        levels = 4
        unit = "°C"
        coding = "designed"
        streams = 1
        """;

    public IReadOnlyList<string> Names { get; } = [.. Enumerable.Range(1, sensors).Select(sensor => $"bay{sensor}")];

    public int RowsPerHour => rowsPerHour;

    public bool HasDropOuts => sensors > FaultySensor;

    /// <summary>Degrees Celsius, from midnight on and without end.</summary>
    public IEnumerable<double[]> Rows(bool dropOuts = true)
    {
        var random = SeededRandom.For(1, "greenhouse");
        double[] drafts = new double[sensors];
        for (long row = 0; ; row++)
        {
            double hour = (double)row / RowsPerHour % 24, sun = (1 - Math.Cos(Math.Tau * (hour - 3) / 24)) / 2;
            double[] readings = new double[sensors];
            for (int sensor = 0; sensor < sensors; sensor++)
            {
                drafts[sensor] = (0.98 * drafts[sensor]) + (0.12 * random.NextGaussian());
                double warmth = 17.5 + (sun * (5 + (5.0 * sensor / sensors))) + drafts[sensor];
                bool silent = dropOuts && sensor == FaultySensor && hour is >= 9 and < 13;
                readings[sensor] = silent ? double.NaN : Math.Round(Math.Clamp(warmth, 15, 30), 1);
            }
            yield return readings;
        }
    }
}
