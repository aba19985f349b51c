// What the plots over time share: the axis, and strips for the people in the room and the mode.
import { box, label, line, scale, ticks, upright } from "./plot.js";
import { value } from "./words.js";

const LEAST_SECONDS = 20;
const STRIP_REM = 1.45;
const AXIS_REM = 1.3;

/** Between the axis's marks: so many units, of so many seconds. */
const STEPS = [[[5, 10, 20, 30], 1, "s"], [[1, 2, 5, 10, 30], 60, "min"], [[1, 2, 6, 12], 3600, "h"],
    [[1, 7, 30, 365], 86400, "d"]].flatMap(([counts, ...unit]) => counts.map(count => [count, ...unit]));

/**
 * Lays out a plot that ends now. Returns x for a time, the shapes below the lanes, the bottom of the room that is left
 * for those, and axes(), which lays one out. Each further strip is [name, draw(x, middle)].
 */
export function timeline({ history, seconds: now }, { left, right, height, rem }, ...further) {
    const span = Math.max(LEAST_SECONDS, now - history[0].seconds), x = scale(now - span, now, left, right);
    const stretches = (pick, className) => (_, middle) => runs(history, pick).map(({ shown, from, to }) => {
        const start = x(from), length = x(to ?? now) - start, fits = length > (0.55 * `${shown}`.length + 0.4) * rem;
        return [
            box(className(shown), start, middle - 0.62 * rem, length - 1, 1.24 * rem, 3),
            fits ? label("middle inked", start + length / 2, middle, shown) : [],
        ];
    });
    const strips = [
        ...further,
        ...history.at(-1).people === null ? []
            : [["people", stretches(row => row.people, people => people > 0 ? "stretch crowded" : "stretch")]],
        ["mode", stretches(row => row.mode, mode => `stretch mode-${mode}`)],
    ];
    const bottom = height - (AXIS_REM + strips.length * STRIP_REM) * rem;
    const [count, unit, symbol] =
        STEPS.find(([count, unit]) => x(now) - x(now - count * unit) > 4.2 * rem) ?? STEPS.at(-1);
    const marks = Array.from({ length: Math.floor(span / (count * unit)) + 1 }, (_, index) => index * count);
    function axes(name, [low, high], top, end) {
        const y = scale(low, high, end, top), clear = tick => y(tick) > top + 0.45 * rem;
        const shapes = [
            box("well", left, top, right - left, end - top, 4),
            marks.map(ago => line("grid", [[x(now - ago * unit), top], [x(now - ago * unit), end]])),
            ticks(low, high, Math.max(3, (end - top) / (1.3 * rem))).filter(clear).map(tick =>
                [line("grid", [[left, y(tick)], [right, y(tick)]]), label("end", left - 6, y(tick), value(tick))]),
            upright(0.6 * rem, (top + end) / 2, name),
        ];
        return { y, shapes };
    }
    return {
        x,
        bottom,
        axes,
        shapes: [
            strips.map(([name, draw], index) => {
                const middle = bottom + (index + 0.5) * STRIP_REM * rem;
                return [label("end", left - 6, middle, name), draw(x, middle)];
            }),
            marks.map(ago =>
                label("middle time", x(now - ago * unit), height - 0.55 * rem, ago ? `−${ago} ${symbol}` : "now")),
        ],
    };
}

/** Stretches of rows that agree in something. The last has no end. */
export function runs(history, pick) {
    const firsts = history.filter((row, index) => index === 0 || pick(row) !== pick(history[index - 1]));
    return firsts.map((row, index) => ({ shown: pick(row), from: row.seconds, to: firsts[index + 1]?.seconds }));
}
