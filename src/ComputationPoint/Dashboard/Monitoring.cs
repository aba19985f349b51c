using System.Globalization;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace VecComp.ComputationPoint.Dashboard;

/// <summary>A snapshot as programs want it: a health check, and metrics in Prometheus's text format.</summary>
internal static class Monitoring
{
    public static Task WriteHealth(Snapshot snapshot, HttpResponse response)
    {
        bool down = snapshot.Findings is [{ Severity: Severity.Down }, ..];
        response.StatusCode = down ? StatusCodes.Status503ServiceUnavailable : StatusCodes.Status200OK;
        return response.WriteAsJsonAsync(
            new
            {
                snapshot.Version,
                Status = down ? "down" : snapshot.Findings is [] ? "ok" : "degraded",
                Problems = snapshot.Findings.Select(finding => finding.Problem),
            },
            Snapshot.Json);
    }

    public static Task WriteMetrics(Snapshot snapshot, HttpResponse response)
    {
        var text = new StringBuilder();
        void Family(string name, string help, params IEnumerable<(string Labels, double? Value)> series)
        {
            string type = name.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge";
            text.Append(CultureInfo.InvariantCulture, $"# HELP veccomp_{name} {help}\n# TYPE veccomp_{name} {type}\n");
            foreach ((string labels, double? value) in series.Where(one => double.IsFinite(one.Value ?? double.NaN)))
                text.Append(CultureInfo.InvariantCulture, $"veccomp_{name}{labels} {value}\n");
        }
        void PerNode(string name, string help, Func<NodeView, double?> read) =>
            Family($"node_{name}", help, snapshot.Nodes.Select(node => (Label("node", node.Name), read(node))));
        void PerAntenna(string name, string help, Func<AntennaView, double?> read) => Family(
            $"antenna_{name}",
            help,
            snapshot.Antennas.Select((antenna, index) => (Label("antenna", $"{index + 1}"), read(antenna))));

        (long ok, long uncertain, long lost) = snapshot.Rows;
        Family(
            "rows_total",
            "Rows of results.",
            (Label("status", "ok"), ok), (Label("status", "uncertain"), uncertain), (Label("status", "lost"), lost));
        Family("checked_rows_total", "Ok rows that have passed their check.", ("", snapshot.Rows.Checked));
        Family("resource_elements_total", "Airtime used.", ("", snapshot.Airtime?.TotalElements ?? 0));
        Family("control_bytes_total", "Control messages, both ways.", ("", snapshot.Airtime?.ControlBytes ?? 0));
        Family("problems", "Problems that the dashboard shows.", ("", snapshot.Findings.Count));
        PerNode("present", "1 while it is connected.", node => node.State == NodeState.Absent ? 0 : 1);
        PerNode("heard", "1 if it was heard in the latest frame.", node => node.State == NodeState.Sending ? 1 : 0);
        PerNode("snr_db", "At the computation point, from its latest pilots.", node => node.SnrDb);
        PerNode("beacon_snr_db", "Of the latest beacon, at the node.", node => node.BeaconSnrDb);
        PerNode("carrier_offset_hertz", "Its carrier less the computation point's.", node => node.CarrierOffsetHz);
        PerNode("timing_offset_seconds", "How late its latest pilots came.", node => node.TimingOffsetSeconds);
        PerNode("late_bursts_total", "Since it joined.", node => node.LateBursts);
        PerAntenna("level_dbfs", "Mean power in the latest frame.", antenna => antenna.LevelDbfs);
        PerAntenna("clipped_ratio", "Clipped samples in the latest frame.", antenna => antenna.ClippedShare);
        response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        return response.WriteAsync(text.ToString());
    }

    private static string Label(string name, string value) =>
        $"{{{name}=\"{value.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n")}\"}}";
}
