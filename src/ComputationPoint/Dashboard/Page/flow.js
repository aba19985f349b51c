// The top of the page: many senders, one signal, the answer.
import { byId, changed, html, setText } from "./dom.js";
import { line, path, plot, scale } from "./plot.js";
import { NODE_STATES, STATUS_TONES, blame, count, fixed, plural, signed, value } from "./words.js";

const MOST_SENDERS = 36;

export function showFlow(snapshot) {
    showSenders(snapshot);
    showFunnel(snapshot.nodes.slice(0, MOST_SENDERS).map(node => node.state === "sending"));
    plot(byId("waveform"), (width, height) => {
        const x = scale(0, snapshot.waveform.length - 1, 0, width), y = scale(-1.15, 1.15, height, 0);
        return [line("trace thin", snapshot.waveform.map((sample, index) => [x(index), y(sample)]))];
    });
    showAnswers(snapshot.link, snapshot.history.at(-1));
}

function showSenders({ nodes, findings }) {
    const sending = nodes.filter(node => node.state === "sending").length;
    setText(byId("senders-title"), sending === 0 ? "No radio is transmitting"
        : sending === 1 ? "One radio transmits" : `${count(sending)} radios transmit at once, on one channel`);

    const shown = nodes.length > MOST_SENDERS ? nodes.slice(0, MOST_SENDERS - 1) : nodes;
    const tiles = shown.map((node, index) => {
        const { tone, word } = NODE_STATES[node.state], blamed = blame(findings, "nodes", index);
        const silent = node.state !== "sending", reads = !silent && node.reading !== null;
        return html("li", { class: `${silent ? "silent" : ""} ${blamed ? `blamed ${blamed}` : silent ? tone : ""}` },
            html("span", {}, blamed ? signed(blamed, node.name) : node.name),
            html("span", { class: reads ? "value" : "word" }, reads ? reading(node.reading) : word));
    });
    if (shown.length < nodes.length)
        tiles.push(html("li", {}, html("span", {}, `+${count(nodes.length - shown.length)}`)));
    const list = byId("senders");
    list.className = nodes.length > 12 ? "many" : "";
    list.style.setProperty("--across", nodes.length <= 4 ? 2 : nodes.length <= 9 ? 3 : nodes.length <= 20 ? 4 : 6);
    list.replaceChildren(...tiles);
}

const reading = number => Math.abs(number) >= 10 && Math.abs(number) < 1000 ? fixed(number, 1, "") : value(number);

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
    setText(byId("answer-row"), !row ? ""
        : `row ${count(row.row)}, ${plural(row.nodes, "node")}${hidden ? `, ${count(hidden)} more not shown` : ""}`);
    setText(byId("rounding"), `Each reading is sent rounded to a step of ${value(link.step)}.`);
    byId("answers").replaceChildren(...link.columns.map((name, column) => {
        const [tone, words] = verdictOn(row, column), shown = value(row?.values[column] ?? null);
        const number = html("span", { class: "value" }, shown);
        number.style.setProperty("--letters", Math.max(5, shown.length));
        return html("li", {}, html("span", { class: "name" }, name), number,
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
