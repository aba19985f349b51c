// The table of nodes. Its rows are kept and rewritten, so that a control in one keeps the focus.
import { nodeControls, showNodeControls } from "./controls.js";
import { byId, html, keepChildren, setText } from "./dom.js";
import { NODE_STATES, NONE, blame, count, fixed, signed } from "./words.js";

const counted = (node, number) => node.state === "absent" ? NONE : count(number);

const nanoseconds = seconds => seconds === null ? null : 1e9 * seconds;

const COLUMNS = [
    ["SNR", "At the computation point, as of its latest pilots", node => fixed(node.snrDb, 1, "dB")],
    ["Beacon", "The beacon's SNR at the node, as of the latest round", node => fixed(node.beaconSnrDb, 1, "dB")],
    ["CFO", "Carrier frequency offset, which it corrects", node => fixed(node.carrierOffsetHz, 0, "Hz")],
    ["Timing", "How late its latest pilots came", node => fixed(nanoseconds(node.timingOffsetSeconds), 0, "ns")],
    ["Late", "Late bursts since it joined", node => counted(node, node.lateBursts)],
    ["Drops", "Underflows and overflows since it joined", node => counted(node, node.streamFaults)],
];

byId("node-headings").append(
    html("th", {}, "Node"),
    html("th", {}, "State"),
    ...COLUMNS.map(([name, title]) => html("th", { title }, name)),
    html("th", { class: "control" }, "Power and reading"));

/** On a phone a row is one line, and this shows the rest of it. */
function opener() {
    const button = html("button", { type: "button", "aria-expanded": "false", "aria-label": "More" });
    button.addEventListener("click", () => button.ariaExpanded = `${button.ariaExpanded !== "true"}`);
    return button;
}

export function showNodes({ nodes, findings, controls }) {
    const rows = keepChildren(byId("node-rows"), nodes.length, index => html("tr", {},
        html("th", { scope: "row" }),
        html("td"),
        ...COLUMNS.map(([name]) => html("td", { "data-label": name })),
        html("td", { class: "opener" }, opener()),
        html("td", { class: "control" }, nodeControls(index + 1))));
    byId("node-headings").lastChild.hidden = !controls;
    nodes.forEach((node, index) => {
        const [name, state, ...cells] = rows[index].children, blamed = blame(findings, "nodes", index);
        const { tone, word } = NODE_STATES[node.state];
        rows[index].className = blamed ? `blamed ${blamed}` : "";
        setText(name, node.name);
        setText(state, signed(blamed ?? tone, word), blamed ?? tone);
        COLUMNS.forEach(([, , text], column) => setText(cells[column], text(node)));
        cells.at(-1).hidden = !controls;
        if (controls)
            showNodeControls(cells.at(-1), node, controls.nodes[index], controls.reading);
    });
}
