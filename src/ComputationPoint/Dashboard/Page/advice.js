// The verdict in the header, and what is wrong and what to try.
import { byId, changed, html, setText } from "./dom.js";
import { SEVERITY_TONES, signed } from "./words.js";

export function showVerdict(tone, text) {
    setText(byId("verdict"), signed(tone, text), `badge ${tone}`);
}

export function showAdvice({ findings, history }) {
    const calm = history.length > 0
        ? { tone: "good", problem: "All is well", remedy: "No node or antenna is at fault, and the rows are ok." }
        : { tone: "quiet", problem: "Starting", remedy: "The first results have yet to come." };
    const toned = findings.map(finding => ({ ...finding, tone: SEVERITY_TONES[finding.severity] }));
    const items = toned.length > 0 ? toned : [calm];
    showVerdict(items[0].tone, items[0].problem + (items.length > 1 ? ` (+${items.length - 1})` : ""));
    if (changed(byId("findings"), items)) {
        byId("findings").replaceChildren(...items.map(({ tone, problem, remedy }) =>
            html("li", { class: tone }, html("strong", {}, signed(tone, problem)), html("p", {}, remedy))));
    }
}
