// Each antenna's level and spectrum, on one scale so that the odd one stands out.
import { byId, html, keepChildren, setText, svg } from "./dom.js";
import { label, line, plot, scale, ticks } from "./plot.js";
import { blame, fixed, signed } from "./words.js";

const SPAN_DB = 50;

export function showAntennas({ antennas, link, findings }) {
    setText(byId("band"), `dBFS a bin, ±${link.sampleRateHz / 2e6} MHz`);
    const top = 10 * Math.ceil(Math.max(...antennas.map(antenna => Math.max(...antenna.spectrumDbfs))) / 10 + 0.2);
    const tiles = keepChildren(byId("antennas"), antennas.length, index => html("li", {},
        html("p", {}, html("strong"), html("span")),
        svg("svg", { role: "img", "aria-label": `Spectrum of antenna ${index + 1}` })));
    antennas.forEach((antenna, index) => {
        const tile = tiles[index], tone = blame(findings, "antennas", index), name = `Antenna ${index + 1}`;
        const peak = antenna.clippedShare > 0 ? `clips ${(100 * antenna.clippedShare).toPrecision(2)}%`
            : `peak ${fixed(antenna.peakDbfs, 0, "")}`;
        tile.className = tone ? `blamed ${tone}` : "";
        setText(tile.querySelector("strong"), tone ? signed(tone, name) : name);
        setText(tile.querySelector("span"), `${fixed(antenna.levelDbfs, 0, "dBFS")}, ${peak}`);
        plot(tile.querySelector("svg"), (...room) => spectrum(antenna.spectrumDbfs, top, ...room));
    });
}

function spectrum(powers, top, width, height, rem) {
    const left = 2.3 * rem, floor = top - SPAN_DB;
    const x = scale(0, powers.length - 1, left, width), y = scale(floor, top, height - 0.5 * rem, 0.5 * rem);
    const points = powers.map((power, index) => [x(index), y(Math.max(floor, power))]);
    return [
        ticks(floor, top, 3).map(tick =>
            [line("grid", [[left, y(tick)], [width, y(tick)]]), label("end", left - 5, y(tick), fixed(tick, 0, ""))]),
        line("area", [[left, y(floor)], ...points, [width, y(floor)]]),
        line("trace thin", points),
    ];
}
