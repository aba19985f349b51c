// EVM and SNR over time, in a lane each.
import { byId, setText } from "./dom.js";
import { dots, label, line, plot } from "./plot.js";
import { timeline } from "./timeline.js";
import { fixed } from "./words.js";

const LEAST_SPAN_DB = 10;

const percent = share => share === null ? null : 100 * share;

export function showQuality(snapshot) {
    const { evmLimit, points } = snapshot.quality ?? { points: [] };
    const evm = percent(points.at(-1)?.evm ?? null);
    setText(byId("quality-now"), points.length === 0 ? ""
        : evm === null ? "no EVM: the frame has no sums" : `EVM ${fixed(evm, 1, "")}% of one node's symbol`);
    plot(byId("quality-plot"), (width, height, rem) => {
        if (points.length === 0)
            return [label("middle", width / 2, height / 2, "No frame yet")];
        const [left, right] = [4.2 * rem, width - 1.2 * rem];
        const { x, bottom, axes, shapes } = timeline(snapshot, { left, right, height, rem });
        const limit = percent(evmLimit), worst = Math.max(limit, ...points.map(point => percent(point.evm)));
        const upper = axes("EVM, %", [0, 1.2 * worst], 0, bottom / 2 - 6);
        const lower = axes("SNR, dB", snrRange(points), bottom / 2, bottom - 4);
        const series = ({ y }, pick) =>
            points.map(point => pick(point) === null ? null : [x(point.seconds), y(pick(point))]);
        return [
            shapes,
            upper.shapes,
            evm === null ? [] : line("limit", [[left, upper.y(limit)], [right, upper.y(limit)]]),
            line("trace", series(upper, point => percent(point.evm))),
            lower.shapes,
            line("trace beacon", series(lower, point => point.beaconSnrDb)),
            dots("dots uplink", series(lower, point => point.uplinkSnrDb).filter(Boolean)),
        ];
    });
}

function snrRange(points) {
    const known = points.flatMap(point => [point.uplinkSnrDb, point.beaconSnrDb]).filter(snr => snr !== null);
    const [low, high] = known.length > 0 ? [Math.min(...known), Math.max(...known)] : [0, 0];
    const margin = Math.max(2, (LEAST_SPAN_DB - (high - low)) / 2);
    return [Math.floor(low - margin), Math.ceil(high + margin)];
}
