// The received constellation: sums before the hard decision, over their decision cells. Older frames fade.
import { byId, setText } from "./dom.js";
import { box, dots, label, line, plot, scale, ticks, upright } from "./plot.js";
import { plural, value, whyNoSums } from "./words.js";

const KINDS = {
    histogram: () => ["Each dot counts the nodes at two readings, and is rounded to its cell.", counts],
    lattice: () => ["Each dot is a sum of digits, and is rounded to its cell.", digits],
    constellation: picture => [
        picture.sites.length === 0 ? `Sums for ${picture.function}. The possible sums cannot be drawn.`
            : picture.slots > 1 ? `Slot 1 of ${picture.slots} for ${picture.function}. Orange: possible sums.`
                : `Each dot is a sum, and its cell gives the ${picture.function}.`,
        designed,
    ],
};

export function showDecoder({ picture, history }) {
    const nothing = (_, width, height) => [label("middle", width / 2, height / 2, whyNoSums(history))];
    const [key, draw] = picture ? KINDS[picture.kind](picture) : ["", nothing];
    setText(byId("picture-frames"), picture ? plural(picture.frames.length, "frame") : "");
    setText(byId("picture-key"), key);
    plot(byId("picture"), (width, height, rem) => draw(picture, width, height, rem));
}

/** A path for each frame, the newest on top. */
function persistence({ points, frames }, place) {
    let end = 0;
    return frames.map((length, age) => {
        const shape = dots(age === 0 ? "dots newest" : "dots", points.slice(end, end += length).map(place));
        shape.style.opacity = age === 0 ? 1 : 0.15 + 0.5 * 0.95 ** age;
        return shape;
    }).reverse();
}

function extent(points, axis) {
    const numbers = points.map(point => point[axis]);
    return [Math.min(...numbers), Math.max(...numbers)];
}

/** Both axes count nodes, so they share one scale. It grows two cells at a time, which keeps it steady. */
function counts(picture, ...room) {
    const [low, high] = extent(picture.points.flat().map(count => [count]), 0);
    const both = [Math.min(0, Math.round(low)) - 0.5, Math.max(4, 2 * Math.ceil(Math.round(high) / 2)) + 0.5];
    return lattice(picture, [both, "I: nodes at one reading"], [both, "Q: nodes at the next"], ...room);
}

function digits(picture, ...room) {
    const [across, up] = [0, 1].map(axis => extent(picture.points, axis))
        .map(([low, high]) => [Math.round(low) - 1.5, Math.round(high) + 1.5]);
    return lattice(picture, [across, `I: ${picture.xName}`], [up, `Q: ${picture.yName}`], ...room);
}

function lattice(picture, [across, xName], [up, yName], width, height, rem) {
    const margin = (1.9 + 0.55 * value(Math.round(up[1])).length) * rem;
    const side = Math.min(width - margin - 0.5 * rem, height - 2.6 * rem);
    const left = (width - side + margin) / 2 - 0.25 * rem, right = left + side;
    const top = (height - 2.5 * rem - side) / 2, bottom = top + side;
    const x = scale(...across, left, right), y = scale(...up, bottom, top);
    const borders = ([low, high]) =>
        high - low > 80 ? [] : Array.from({ length: high - low + 1 }, (_, index) => low + index);
    return [
        box("well", left, top, side, side),
        borders(across).map(at => line("grid", [[x(at), top], [x(at), bottom]])),
        borders(up).map(at => line("grid", [[left, y(at)], [right, y(at)]])),
        ticks(...across, 6, 1).map(tick => label("middle", x(tick), bottom + 0.7 * rem, value(tick))),
        ticks(...up, 6, 1).map(tick => label("end", left - 5, y(tick), value(tick))),
        label("middle", left + side / 2, bottom + 1.9 * rem, xName),
        upright(left - margin + 0.6 * rem, top + side / 2, yName),
        persistence(picture, ([re, im]) => [x(re), y(im)]),
    ];
}

/** A large constellation is shown around what was received, so that its cells can be told apart. */
function designed(picture, width, height, rem) {
    const { sites, points } = picture;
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
        persistence(picture, place),
        dots("sites", sites.map(site => place(site.at))),
        nearestFirst.map(caption),
    ];
}
