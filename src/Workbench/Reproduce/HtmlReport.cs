using System.Net;
using System.Text;

namespace VecComp.Workbench.Reproduce;

/// <summary>One self-contained page: the verdicts, and then each experiment's method, figures and data.</summary>
internal static class HtmlReport
{
    private const string QuickWarning =
        "<strong>This is a quick run with few trials; close verdicts may differ in the full one.</strong>";

    private const string Style = """
        :root { color-scheme: light dark; }
        body { font: 16px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
        table { border-collapse: collapse; width: 100%; font-size: 0.92rem; }
        th, td { text-align: left; vertical-align: top; padding: 0.45rem 0.6rem; border-bottom: 1px solid #8885; }
        th:first-child { width: 44%; }
        small { opacity: 0.75; }
        img { max-width: 100%; height: auto; border-radius: 4px; }
        figure { margin: 1rem 0; }
        .holds, .holds-in-part, .does-not-hold { font-weight: 600; white-space: nowrap; }
        .holds { color: light-dark(#006b4e, #5fd6b0); }
        .holds-in-part { color: light-dark(#8a5a00, #f0b840); }
        .does-not-hold { color: light-dark(#b3330a, #ff9670); }
        """;

    /// <param name="drawings">Each figure's SVG, by its name.</param>
    public static string Text(
        Study study, IReadOnlyList<Findings> experiments, IReadOnlyDictionary<string, string> drawings)
    {
        string Shown(Figure figure) => $"""
            <figure>
            <img alt="{Escape(figure.Title)}" src="{Embed("image/svg+xml", drawings[figure.Name])}">
            <figcaption>
            <a download="{figure.Name}.csv" href="{Embed("text/csv", figure.ToCsv())}">{figure.Name}.csv</a>
            </figcaption>
            </figure>

            """;
        string Section(Findings findings) => $"""
            <h2 id="{findings.Figures[0].Name}">{Escape(findings.Title)}</h2>
            <p>{Escape(findings.Method)}</p>
            {string.Concat(findings.Figures.Select(Shown))}
            """;

        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>VecComp's experiments, reproduced</title>
            <style>
            {Style}
            </style>
            <h1>VecComp's experiments, reproduced</h1>
            <p>The experiments of Razavikia, Barros da Silva and Fischione, <cite>VecComp: Vector Computing via MIMO
            Digital Over-the-Air Computation</cite> (arXiv 2511.02765), simulated on a narrowband model with the
            encoders, combiners and decoders of VecComp Radio. The seed is {study.Seed}. Whiskers are 95% confidence
            intervals. {(study.Quick ? QuickWarning : "")}</p>
            <h2>Verdicts</h2>
            <p>A claim holds if every case meets its rule, holds in part if some do, and does not hold if none does.</p>
            <table>
            <tr><th>The paper's claim<th>Verdict<th>Evidence
            {string.Concat(experiments.SelectMany(each => each.Claims.Select(claim => Row(each, claim))))}</table>
            {string.Concat(experiments.Select(Section))}</html>

            """;
    }

    private static string Row(Findings findings, Claim claim) => $"""
        <tr><td><a href="#{findings.Figures[0].Name}">{Escape(claim.Statement)}</a>
        <br><small>{Escape(claim.Rule)}</small>
        <td><span class="{claim.Verdict.Replace(' ', '-')}">{claim.Verdict}</span>
        <br><small>{claim.Passed} of {claim.Cases.Count}</small>
        <td>{Escape(claim.Evidence)}

        """;

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static string Embed(string type, string text) =>
        $"data:{type};base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(text))}";
}
