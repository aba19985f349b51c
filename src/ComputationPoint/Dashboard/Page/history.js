// Results over time: a lane for each function, and a strip for the status of every row.
import { byId, setText } from "./dom.js";
import { box, label, line, path, plot, scale } from "./plot.js";
import { count, value } from "./words.js";

const LEAST_PLACES = 40;

export function showHistory({ link, history, rows }) {
    const ok = `${count(rows.ok)} ok (${count(rows.checked)} checked)`;
    setText(byId("totals"), `${ok} · ${count(rows.uncertain)} uncertain · ${count(rows.lost)} lost`);
    byId("key-truth").hidden = !history.some(row => row.truth);
    plot(byId("history"), (width, height, rem) => {
        if (history.length === 0)
            return [label("middle", width / 2, height / 2, "No results yet")];
        const places = Math.max(LEAST_PLACES, history.length), left = 5.2 * rem, right = width - 3.5 * rem;
        const x = scale(-0.5, places - 0.5, left, right), laneHeight = (height - 2.3 * rem) / link.columns.length;
        const lanes = link.columns.map((name, column) =>
            lane(name, history, column, x, { left, right, top: column * laneHeight, height: laneHeight - 4, rem }));
        return [
            lanes,
            label("", 0, height - 1.75 * rem, "status"),
            history.map((row, index) => statusMark(row.since, x(index - 0.5), height - 1.75 * rem, x(1) - x(0), rem)),
            label("", left, height - 0.5 * rem, `row ${count(history[0].row)}`),
            history.length === places ? label("end", right, height - 0.5 * rem, count(history.at(-1).row)) : [],
        ];
    });
}

function lane(name, history, column, x, { left, right, top, height, rem }) {
    const known = history.flatMap(row => [row.values[column], row.truth?.[column] ?? null])
        .filter(number => number !== null);
    const low = Math.min(...known), high = Math.max(...known), middle = top + height / 2;
    const y = high > low ? scale(low, high, top + height - 0.5 * rem, top + 0.5 * rem) : () => middle;
    const points = pick => history.map((row, index) => (pick(row) ?? null) === null ? null : [x(index), y(pick(row))]);
    const decoded = points(row => row.values[column]);
    function mark({ status }, index) {
        if (status === "lost")
            return path("cross", `M${x(index) - 3} ${middle - 3}l6 6m0 -6l-6 6`);
        return status === "uncertain" && decoded[index]
            ? path("toned warning", `M${decoded[index].join(" ")}m0 -4l4 7h-8z`) : [];
    }
    return [
        box("well", left, top, right - left, height, 4),
        label("strong", 0, middle, name.length > 8 ? `${name.slice(0, 7)}…` : name),
        [...new Set(known.length ? [low, high] : [])].map(number => label("", right + 5, y(number), value(number))),
        line("band", points(row => row.truth?.[column])),
        line("trace", decoded),
        history.map(mark),
    ];
}

/** A stretch's uncertain rows rise above the line and its lost rows hang below it. A single one still shows. */
function statusMark({ uncertain, lost, all }, x, y, width, rem) {
    const size = rows => rows === 0 ? 0 : rem * (0.1 + 0.4 * Math.sqrt(rows / all));
    return [
        uncertain + lost < all ? box("toned good", x, y - 1, width + 0.5, 2) : [],
        box("toned warning", x, y - 1 - size(uncertain), width + 0.5, size(uncertain)),
        box("toned fault", x, y + 1, width + 0.5, size(lost)),
    ];
}
