// Results over time. Functions that lie within the readings' range share a lane, and each other has its own.
import { byId, setText } from "./dom.js";
import { box, label, line, plot } from "./plot.js";
import { runs, timeline } from "./timeline.js";
import { count, duration } from "./words.js";

const MODES = {
    aligned: "the receiver steers the radios, in a still room",
    reciprocal: "each radio tracks its own channel",
    mmse: "every frame measures every channel",
    noncoherent: "the receiver detects energy alone",
    paper: "random beamformers, and the paper's combiner",
};

export function showHistory(snapshot) {
    const { link, history, rows } = snapshot;
    const ok = `${count(rows.ok)} rows ok (${count(rows.checked)} checked)`;
    const totals = [ok, `${count(rows.uncertain)} uncertain`, `${count(rows.lost)} lost`];
    setText(byId("totals"), totals.map(total => total.replaceAll(" ", "\u00a0")).join(" · "));
    setText(byId("mode-note"), history.length === 0 ? "" : modeNote(snapshot));
    byId("key-truth").hidden = !history.some(row => row.truth);
    for (const status of ["uncertain", "lost"])
        byId(`key-${status}`).hidden = !history.some(row => row.since[status] > 0);
    plot(byId("history"), (width, height, rem) => {
        if (history.length === 0)
            return [label("middle", width / 2, height / 2, "No results yet")];
        const letters = width > 45 * rem ? 16 : 8;
        const names = link.columns.map(name => name.length > letters ? `${name.slice(0, letters - 1)}…` : name);
        const margin = (0.7 + 0.66 * Math.max(...names.map(name => name.length))) * rem;
        const room = { left: 4.2 * rem, right: width - margin, height, rem, names };
        const time = timeline(snapshot, room, ["status", (x, y) => statusStrip(history, x, y, rem)]);
        const columns = link.columns.map((_, column) => column);
        const lanes = [
            columns.filter(column => link.withinRange[column]),
            ...columns.filter(column => !link.withinRange[column]).map(column => [column]),
        ].filter(lane => lane.length > 0);
        let top = 0;
        return [time.shapes, lanes.map(own =>
            lane(snapshot, own, time, room, top, (top += time.bottom * own.length / columns.length) - 4))];
    });
}

function modeNote({ history, seconds }) {
    const automatic = history.slice(history.findLastIndex(row => !row.isAuto) + 1);
    const [before, now] = [-2, -1].map(place => runs(automatic, row => row.mode).at(place));
    const { mode } = history.at(-1);
    const lead = !now ? `Mode ${mode}`
        : before ? `Mode auto changed from ${before.shown} to ${mode} ${duration(seconds - now.from)} ago`
            : `Mode auto has chosen ${mode}`;
    return `${lead}: ${MODES[mode]}.`;
}

function lane({ link, history }, columns, { x, axes }, { right, rem, names }, top, bottom) {
    const known = history.flatMap(row => columns.flatMap(column => [row.values[column], row.truth?.[column] ?? null]))
        .filter(number => number !== null);
    const [least, most] = known.length > 0 ? [Math.min(...known), Math.max(...known)] : [0, 0];
    const margin = (most - least) / 10 || link.step, middle = (top + bottom) / 2;
    const { y, shapes } = axes(link.units[columns[0]] ?? "", [least - margin, most + margin], top, bottom);
    const points = pick => history.map(row => (pick(row) ?? null) === null ? null : [x(row.seconds), y(pick(row))]);
    const traces = columns.map(column => points(row => row.values[column]));
    const ends = spread(traces.map(trace => trace.findLast(Boolean)?.[1] ?? middle), 1.05 * rem, top, bottom);
    return [
        shapes,
        columns.map(column => line("band", points(row => row.truth?.[column]))),
        columns.map((column, index) => [
            line(`trace series-${column}`, traces[index]),
            label(`strong series-${column}`, right + 6, ends[index], names[column]),
        ]),
    ];
}

/** Moves labels apart until they clear one another, within their lane. */
function spread(places, gap, top, bottom) {
    const order = places.map((_, index) => index).sort((a, b) => places[a] - places[b]), moved = [...places];
    order.reduce((least, index) => (moved[index] = Math.max(moved[index], least)) + gap, top + gap / 2);
    order.reduceRight((most, index) => (moved[index] = Math.min(moved[index], most)) - gap, bottom - gap / 2);
    return moved;
}

/** A stretch's uncertain rows rise above the line and its lost rows hang below it. A single one still shows. */
function statusStrip(history, x, y, rem) {
    return history.map(({ seconds, since: { uncertain, lost, all } }, index) => {
        const from = x(history[index - 1]?.seconds ?? seconds), width = Math.max(2, x(seconds) - from + 0.5);
        const size = rows => rows === 0 ? 0 : rem * (0.15 + 0.45 * Math.sqrt(rows / all));
        return [
            uncertain + lost < all ? box("toned good", from, y - 1, width, 2) : [],
            uncertain > 0 ? box("toned warning", from, y - 1 - size(uncertain), width, size(uncertain)) : [],
            lost > 0 ? box("toned fault", from, y + 1, width, size(lost)) : [],
        ];
    });
}
