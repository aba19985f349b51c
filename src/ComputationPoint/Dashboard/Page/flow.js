// The top of the page: many senders, one signal, the answer.
import { byId, changed, html, setText } from "./dom.js";
import { line, path, plot, scale } from "./plot.js";
import { PRESENTING } from "./view.js";
import { NODE_STATES, NONE, SIGNS, STATUS_TONES, blame, count, fixed, plural, signed, value, withUnit }
    from "./words.js";

const MOST_SENDERS = 60;
const MOST_RAYS = 16;

/** Up to so many tiles go so many across. */
const ACROSS = [[4, 2], [9, 3], [16, 4], [20, 5], [32, 8], [MOST_SENDERS, 10]];

export function showFlow(snapshot) {
    showSenders(snapshot);
    const sending = snapshot.nodes.map(node => node.state === "sending");
    showFunnel(sending.length > MOST_RAYS ? Array(MOST_RAYS).fill(sending.includes(true)) : sending);
    const microseconds = 1e6 * snapshot.waveform.length / snapshot.link.sampleRateHz;
    setText(byId("stretch"), `${fixed(microseconds, 0, "µs")} at the first antenna.`);
    plot(byId("waveform"), (width, height) => {
        const x = scale(0, snapshot.waveform.length - 1, 0, width), y = scale(-1.15, 1.15, height, 0);
        return [line("trace thin", snapshot.waveform.map((sample, index) => [x(index), y(sample)]))];
    });
    showAnswers(snapshot.link, snapshot.history.at(-1));
}

function showSenders({ nodes, findings, link }) {
    const sending = nodes.filter(node => node.state === "sending").length;
    setText(byId("senders-title"), sending === 0 ? "No radio is transmitting"
        : sending === 1 ? "One radio transmits" : `${count(sending)} radios transmit at once`);
    setText(byId("rounding"), `Each sends its reading, in steps of ${withUnit(value(link.step), link.unit)}.`);

    const shown = nodes.length > MOST_SENDERS ? nodes.slice(0, MOST_SENDERS - 1) : nodes, many = nodes.length > 20;
    const readings = nodes.map(node => node.state === "sending" ? node.reading : null);
    const known = readings.filter(number => number !== null), low = Math.min(...known);
    const depth = scale(low, Math.max(low + 2 * link.step, ...known), 0, 1);
    const tiles = shown.map((node, index) => {
        const { tone, word } = NODE_STATES[node.state], silent = node.state !== "sending";
        const blamed = PRESENTING ? undefined : blame(findings, "nodes", index);
        const second = readings[index] === null ? html("span", { class: "word" }, many ? SIGNS[tone] : word)
            : html("span", { class: "value" }, reading(node.reading), many ? "" : unitOf(link.unit));
        const tile = html("li",
            { class: `${silent ? "silent" : ""} ${blamed ? `blamed ${blamed}` : silent ? tone : ""}`, title: word },
            html("span", { class: "name" }, blamed && !many ? signed(blamed, node.name) : node.name), second);
        tile.style.setProperty("--depth", readings[index] === null ? 0 : depth(node.reading));
        return tile;
    });
    if (shown.length < nodes.length)
        tiles.push(html("li", {}, html("span", {}, `+${count(nodes.length - shown.length)}`)));
    const list = byId("senders"), across = ACROSS.find(([most]) => tiles.length <= most)[1];
    byId("flow").classList.toggle("many", many);
    list.style.setProperty("--across", across);
    list.style.setProperty("--down", Math.ceil(tiles.length / across));
    list.replaceChildren(...tiles);
}

const reading = number => Math.abs(number) >= 10 && Math.abs(number) < 1000 ? fixed(number, 1, "") : value(number);

const unitOf = unit => unit ? html("span", { class: "unit" }, ` ${unit}`) : "";

/** Drawn again only on a change, which would otherwise restart its animation. */
function showFunnel(sending) {
    const funnel = byId("funnel");
    if (!changed(funnel, [sending, funnel.clientWidth, funnel.clientHeight]))
        return;
    const sideways = getComputedStyle(funnel.parentElement).flexDirection === "row";
    plot(funnel, (width, height) => sending.map((sends, index) => {
        const [length, breadth] = sideways ? [width, height] : [height, width];
        const at = (along, across) => sideways ? `${along} ${across}` : `${across} ${along}`;
        const from = breadth * (index + 0.5) / sending.length, to = breadth / 2;
        const curve = `M${at(4, from)}C${at(length / 2, from)} ${at(length / 2, to)} ${at(length, to)}`;
        return sends ? path("ray", curve) : [];
    }));
}

function showAnswers(link, row) {
    const hidden = link.allColumns - link.columns.length;
    const more = hidden ? ` ${plural(hidden, "more function")} not shown.` : "";
    setText(byId("answer-row"), !row ? "No row yet."
        : `Row ${count(row.row)}, from ${plural(row.nodes, "node")}.${more}`);
    byId("answers").replaceChildren(...link.columns.map((name, column) => {
        const [tone, words] = verdictOn(row, column), shown = value(row?.values[column] ?? null);
        const unit = shown === NONE ? null : link.units[column];
        const number = html("span", { class: "value" }, shown, unitOf(unit));
        number.style.setProperty("--letters", Math.max(5, shown.length) + Math.min(3, 0.7 * (unit?.length ?? 0)));
        return html("li", { class: `series-${column}` }, html("span", { class: "name" }, name), number,
            html("span", { class: `check ${tone}` }, signed(tone, words)));
    }));
}

function verdictOn(row, column) {
    if (!row)
        return ["quiet", "waiting"];
    if (!row.truth || row.status === "lost")
        return [STATUS_TONES[row.status], row.status];
    if (!row.exact[column])
        return ["fault", `true: ${value(row.truth[column])}`];
    return row.status === "ok" ? ["good", `true: ${value(row.truth[column])}`] : ["warning", "uncertain"];
}
