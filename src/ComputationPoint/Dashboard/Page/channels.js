// Each node's channel as the computation point has estimated it: a row of colours, by antenna and frequency.
import { byId, setText } from "./dom.js";
import { label, plot } from "./plot.js";
import { duration, fixed } from "./words.js";

const SPAN_DB = 25;

/** The occupied subcarriers' share of the sample rate. */
const BAND = 208 / 256;

/** Lightness rises all the way, so that the map can be read without telling hues apart. */
const COLOURS = [[28, 20, 70], [40, 90, 150], [40, 165, 150], [160, 210, 90], [252, 240, 130]];

byId("channel-colours").style.background = `linear-gradient(90deg, ${COLOURS.map(rgb => `rgb(${rgb})`)})`;

export function showChannels({ channels, nodes, link, seconds, history }) {
    const heard = channels?.snrDb.filter(Boolean) ?? [];
    const source = channels?.source === "pilots" ? "this frame's pilots"
        : `sounding, ${duration(seconds - channels?.seconds)} ago`;
    setText(byId("channel-source"), heard.length > 0 ? source : "");
    byId("channel-cells").hidden = byId("channel-key").hidden = heard.length === 0;
    plot(byId("channel-axes"), (width, height, rem) => {
        if (heard.length === 0) {
            const why = channels?.source === "none" ? `Mode ${history.at(-1).mode} measures none` : "None measured";
            return [label("middle", width / 2, height / 2, why)];
        }
        const [left, top, bottom] = [4 * rem, 1.2 * rem, height - 1.2 * rem], antennas = heard[0].length;
        paint(channels.snrDb, heard, { left, top, width: width - left, height: bottom - top });
        const pitch = (bottom - top) / nodes.length, across = (width - left) / antennas;
        const every = [1, 2, 5, 10, 20, 50, 100, 200].find(step => step * pitch > 0.95 * rem);
        const edge = fixed(BAND * link.sampleRateHz / 2e6, 1, "");
        return [
            nodes.map((node, index) => (index + 1) % every ? []
                : label("end", left - 6, top + (index + 0.5) * pitch, node.name.replace(/^.{2,}(.{5})$/, "…$1"))),
            heard[0].map((_, antenna) =>
                label("middle", left + (antenna + 0.5) * across, 0.5 * rem, `Antenna ${antenna + 1}`)),
            label("middle", (left + width) / 2, height - 0.5 * rem, `Each from −${edge} to +${edge} MHz`),
        ];
    });
}

/** A pixel for each value, with a clear one between antennas. The style sheet stretches them. */
function paint(snrDb, heard, place) {
    const highDb = 5 * Math.ceil(heard.flat(2).reduce((most, snr) => Math.max(most, snr)) / 5);
    setText(byId("channel-low"), fixed(highDb - SPAN_DB, 0, ""));
    setText(byId("channel-high"), fixed(highDb, 0, "dB"));
    const pitch = heard[0][0].length + 1, image = new ImageData(heard[0].length * pitch - 1, snrDb.length);
    snrDb.forEach((antennas, node) => antennas?.forEach((values, antenna) => values.forEach((snr, point) =>
        image.data.set(colour(1 + (snr - highDb) / SPAN_DB), 4 * (node * image.width + antenna * pitch + point)))));
    const canvas = Object.assign(byId("channel-cells"), { width: image.width, height: image.height });
    canvas.getContext("2d").putImageData(image, 0, 0);
    for (const [side, pixels] of Object.entries(place))
        canvas.style[side] = `${pixels}px`;
}

function colour(share) {
    const at = Math.max(0, share) * (COLOURS.length - 1), below = Math.min(Math.floor(at), COLOURS.length - 2);
    return [...COLOURS[below].map((part, index) => part + (at - below) * (COLOURS[below + 1][index] - part)), 255];
}
