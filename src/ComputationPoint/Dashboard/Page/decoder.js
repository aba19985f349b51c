// What the decoder sees before it decides: a histogram, or received sums over their cells.
import { byId, setText, svg } from "./dom.js";
import { box, dots, label, line, plot, scale, ticks } from "./plot.js";
import { value } from "./words.js";

const KINDS = {
    histogram: picture => [
        "The air adds up a histogram",
        `Bars: nodes at each reading, as received.${picture.trueCounts ? " Rings: true." : ""}`,
        histogram,
    ],
    lattice: () => ["The air adds up digits", "Dots: received sums. Each cell is one possible sum.", lattice],
    constellation: picture => [
        `Received sums for ${picture.function}`,
        picture.sites.length === 0 ? "Dots: received sums. The possible sums cannot be drawn."
            : picture.slots > 1 ? `Slot 1 of ${picture.slots}. Large dots: received. Small: possible.`
                : "Dots: received. Each possible sum has its cell and value.",
        constellation,
    ],
};

export function showDecoder({ picture }) {
    const nothing = (_, width, height) => [label("middle", width / 2, height / 2, "Nothing is heard")];
    const [title, key, draw] = picture ? KINDS[picture.kind](picture) : ["What the decoder sees", "", nothing];
    setText(byId("picture-title"), title);
    setText(byId("picture-key"), key);
    plot(byId("picture"), (width, height, rem) => draw(picture, width, height, rem));
}

function histogram({ low, step, counts, trueCounts }, width, height, rem) {
    const top = 2 * Math.ceil(Math.max(5.5, ...counts, ...trueCounts ?? []) / 2 + 0.1);
    const bottom = Math.min(-0.25, ...counts);
    const left = 1.6 * rem, x = scale(-0.5, counts.length - 0.5, left, width - 0.4 * rem), pitch = x(1) - x(0);
    const y = scale(bottom, top, height - 1.3 * rem, 0.5 * rem), radius = Math.max(2, Math.min(0.3 * rem, pitch / 4));
    return [
        ticks(0, top, 8, 1).map(tick =>
            [line("grid", [[left, y(tick)], [width, y(tick)]]), label("end", left - 6, y(tick), value(tick))]),
        ticks(low, low + step * (counts.length - 1), 8).map(tick =>
            label("middle", x((tick - low) / step), height - 0.6 * rem, value(tick))),
        counts.map((soft, level) =>
            box("solid", x(level) - 0.4 * pitch, y(Math.max(0, soft)), 0.8 * pitch, Math.abs(y(soft) - y(0)), 2)),
        (trueCounts ?? []).map((whole, level) =>
            whole ? svg("circle", { class: "target", cx: x(level), cy: y(whole), r: radius }) : []),
    ];
}

function extent(points, axis) {
    const numbers = points.map(point => point[axis]);
    return [Math.min(...numbers), Math.max(...numbers)];
}

function lattice({ xName, yName, points }, width, height, rem) {
    const left = 3.6 * rem, bottom = height - 2.4 * rem;
    const [across, up] = [0, 1].map(axis => extent(points, axis))
        .map(([low, high]) => [Math.round(low) - 1.5, Math.round(high) + 1.5]);
    const x = scale(...across, left, width - 1), y = scale(...up, bottom, 1);
    const borders = ([low, high]) =>
        high - low > 80 ? [] : Array.from({ length: high - low + 1 }, (_, index) => low + index);
    const upright = label("middle", -bottom / 2, 0.5 * rem, yName);
    upright.setAttribute("transform", "rotate(-90)");
    return [
        box("well", left, 0, width - left, bottom),
        borders(across).map(at => line("grid", [[x(at), 0], [x(at), bottom]])),
        borders(up).map(at => line("grid", [[left, y(at)], [width, y(at)]])),
        ticks(...across, 6, 1).map(tick => label("middle", x(tick), bottom + 0.7 * rem, value(tick))),
        ticks(...up, 6, 1).map(tick => label("end", left - 5, y(tick), value(tick))),
        label("middle", (left + width) / 2, height - 0.6 * rem, xName),
        upright,
        dots("dots", points.map(([re, im]) => [x(re), y(im)])),
    ];
}

/** A large constellation is shown around what was received, so that its cells can be told apart. */
function constellation({ sites, points }, width, height, rem) {
    const distance = site => Math.hypot(site.at[0] - points[0][0], site.at[1] - points[0][1]);
    const nearestFirst = sites.toSorted((a, b) => distance(a) - distance(b)), near = nearestFirst.slice(0, 20);
    const [across, up] = [0, 1].map(axis => extent([...points, ...near.map(site => site.at)], axis));
    const zoom = 0.85 * Math.min(width / (across[1] - across[0] || 1), height / (up[1] - up[0] || 1));
    const place = ([re, im]) => [
        width / 2 + zoom * (re - (across[0] + across[1]) / 2), height / 2 - zoom * (im - (up[0] + up[1]) / 2)];

    const written = [];
    function caption(site) {
        const [x, y] = place(site.at);
        const inView = x > rem && x < width - rem && y > 1.4 * rem && y < height;
        const crowded = written.some(other => Math.hypot(other[0] - x, other[1] - y) < 2 * rem);
        if (site.cell.length === 0 || !inView || crowded)
            return [];
        written.push([x, y]);
        return label("middle", x, y - 0.9 * rem, value(site.value));
    }
    return [
        sites.filter(site => site.cell.length > 0)
            .map(site => line(`cell ${site.rank % 2 ? "odd" : ""}`, [...site.cell, site.cell[0]].map(place))),
        dots("dots", points.map(place)),
        dots("sites", sites.map(site => place(site.at))),
        nearestFirst.map(caption),
    ];
}
