namespace VecComp.Workbench.Sweep;

/// <summary>A sweep's keys and columns as a reader of its charts would say them.</summary>
internal static class ChartWords
{
    /// <summary>An axis's title, and a phrase for one value.</summary>
    private static readonly Dictionary<string, (string Title, string Phrase)> Keys = new()
    {
        ["nodes"] = ("Nodes", "{0} nodes"),
        ["rx"] = ("Receive antennas", "{0} receive antennas"),
        ["tx"] = ("Antennas at each node", "{0} antennas a node"),
        ["levels"] = ("Quantiser levels", "{0} levels"),
        ["rows"] = ("Rows", "{0} rows a run"),
        ["functions"] = ("Functions", "{0}"),
        ["mode"] = ("Mode", "{0} mode"),
        ["coding"] = ("Code", "{0} code"),
        ["streams"] = ("Streams", "{0} streams"),
        ["scenario"] = ("Scenario", "{0} scenario"),
        ["channel"] = ("Channel", "{0} channel"),
        ["clocks"] = ("Clocks", "{0} clocks"),
        ["csi"] = ("Channel knowledge", "CSI {0}"),
        ["snr"] = ("SNR (dB)", "SNR {0} dB"),
        ["people"] = ("People in the room", "{0} people"),
        ["doppler"] = ("Doppler shift (Hz)", "Doppler {0} Hz"),
        ["phase_walk"] = ("Phase walk (degrees in 5 ms)", "phase walk {0}°"),
        ["path_loss_spread"] = ("Spread of path losses (dB)", "path losses up to {0} dB"),
        ["delay_spread"] = ("Delay spread (s)", "delay spread {0} s"),
        ["row_interval"] = ("Time between rows (s)", "a row every {0} s"),
        ["turnaround"] = ("Turnaround (s)", "turnaround {0} s"),
        ["sample_rate"] = ("Sample rate (S/s)", "{0} S/s"),
        ["frequency"] = ("Carrier (Hz)", "carrier {0} Hz"),
    };

    /// <summary>A curve's name, and the title of its axis. Shares of rows are charted as error rates.</summary>
    private static readonly Dictionary<string, (string Name, string Title)> Columns = new()
    {
        ["exact_share"] = ("Not exact", "Row error rate"),
        ["ok_share"] = ("Not ok", "Share of rows not ok"),
        ["wrong_and_ok_share"] = ("Wrong and ok", "Undetected row error rate"),
        ["all_in_airtime_per_row"] = ("Over the air", "All-in airtime (resource elements a row)"),
        ["airtime_per_row"] = ("Without control", "Airtime without control (resource elements a row)"),
        ["data_airtime_per_row"] = ("Data alone", "Data airtime (resource elements a row)"),
        ["baseline_airtime_per_row"] = ("Collecting every reading", "Airtime of collecting (resource elements a row)"),
        ["symbol_nmse"] = ("Simulated", "Symbol NMSE"),
        ["predicted_symbol_nmse"] = ("Predicted", "Predicted symbol NMSE"),
    };

    public static string TitleOfKey(string key) => Keys.TryGetValue(key, out var words) ? words.Title : Plain(key);

    public static string TitleOfColumn(string column) =>
        Columns.TryGetValue(column, out var words) ? words.Title : Plain(column);

    public static string NameOfColumn(string column) =>
        Columns.TryGetValue(column, out var words) ? words.Name : Plain(column);

    /// <summary>A value that was typed with its own unit keeps that.</summary>
    public static string Phrase(string key, string value) =>
        Keys.TryGetValue(key, out var words)
            && (!words.Title.EndsWith(')') || Quantity.TryParse(value, null, out _))
            ? words.Phrase.Replace("{0}", value, StringComparison.Ordinal)
            : $"{key.Replace('_', ' ')} {value}";

    private static string Plain(string name) => char.ToUpperInvariant(name[0]) + name[1..].Replace('_', ' ');
}
