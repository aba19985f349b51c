// Results over time: a lane for each function, and a strip for the status of every row.
import { byId, setText } from "./dom.js";
import { box, label, line, path, plot, scale } from "./plot.js";
import { count, value } from "./words.js";

const LEAST_PLACES = 40;

export function showHistory({ link, history, rows }) {
    setText(byId("totals"), `${count(rows.ok)} ok · ${count(rows.uncertain)} uncertain · ${count(rows.lost)} lost`);
    byId("key-truth").hidden = !history.some(row => row.truth);
    plot(byId("history"), (width, height, rem) => {
        if (history.length === 0)
            return [label("middle", width / 2, height / 2, "No results yet")];
        const places = Math.max(LEAST_PLACES, history.length), left = 5.2 * rem, right = width - 3.5 * rem;
        const x = scale(-0.5, places - 0.5, left, right), laneHeight = (height - 2.3 * rem) / link.columns.length;
        const lanes = link.columns.map((name, column) =>
            lane(name, history, column, x, { left, right, top: column * laneHeight, bottom: (column + 1) * laneHeight - 4, rem }));
        return [
            lanes,
            label("", 0, height - 1.75 * rem, "status"),
            history.map((row, index) => statusMark(row.since, x(index - 0.5), height - 1.75 * rem, x(1) - x(0), rem)),
            label("", left, height - 0.5 * rem, `row ${count(history[0].row)}`),
            history.length === places ? label("end", right, height - 0.5 * rem, count(history.at(-1).row)) : [],
        ];
    });
}

function lane(name, history, column, x, { left, right, top, bottom, rem }) {
    const known = history.flatMap(row => [row.values[column], row.truth?.[column] ?? null]).filter(number => number !== null);
    const low = Math.min(...known), high = Math.max(...known), middle = (top + bottom) / 2;
    const y = high > low ? scale(low, high, bottom - 0.5 * rem, top + 0.5 * rem) : () => middle;
    const points = pick => history.map((row, index) => (pick(row) ?? null) === null ? null : [x(index), y(pick(row))]);
    const decoded = points(row => row.values[column]);
    return [
        box("well", left, top, right - left, bottom - top, 4),
        label("strong", 0, middle, name.length > 8 ? `${name.slice(0, 7)}…` : name),
        [...new Set(known.length ? [low, high] : [])].map(number => label("", right + 5, y(number), value(number))),
        line("band", points(row => row.truth?.[column])),
        line("trace", decoded),
        history.map((row, index) => row.status === "lost" ? path("cross", `M${x(index) - 3} ${middle - 3}l6 6m0 -6l-6 6`)
            : row.status === "uncertain" && decoded[index] ? path("toned warning", `M${decoded[index].join(" ")}m0 -4l4 7h-8z`) : []),
    ];
}

/** The more of a stretch of rows are not ok, the taller its mark; a single such row still shows. */
function statusMark({ uncertain, lost, all }, x, y, width, rem) {
    const tone = lost ? "fault" : uncertain ? "warning" : "good";
    const height = rem * (tone === "good" ? 0.15 : 0.3 + 0.7 * Math.sqrt((uncertain + lost) / all));
    return box(`toned ${tone}`, x, y - height / 2, width + 0.5, height);
}
