// Airtime against collecting every reading.
import { byId, setText } from "./dom.js";
import { box, label, plot, scale } from "./plot.js";
import { count, fixed } from "./words.js";

const amount = elements => elements >= 100 ? count(Math.round(elements)) : fixed(elements, 1, "");

export function showAirtime({ airtime, history }) {
    const { data, baseline } = airtime ?? { data: null, baseline: null };
    const overhead = airtime ? airtime.overhead + airtime.control : null, total = airtime ? data + overhead : null;
    plot(byId("airtime-bars"), (width, height, rem) => {
        const left = 7.8 * rem, length = scale(0, Math.max(total, baseline), 0, width - left - 4.2 * rem);
        const row = (y, name, size) =>
            [label("strong", 0, y, name), label("strong", left + length(size) + 6, y, amount(size))];
        const bar = (className, y, from, size) =>
            box(className, left + length(from), y - 0.55 * rem, length(size), 1.1 * rem);
        const ours = height / 4, theirs = 3 * height / 4;
        return [
            row(ours, "Over the air", total), bar("solid", ours, 0, data), bar("pale", ours, data, overhead),
            row(theirs, "Collecting all", baseline), bar("other", theirs, 0, baseline),
        ];
    });
    setText(byId("airtime-verdict"), !airtime ? "Nothing has been sent yet."
        : `${comparison(total, baseline, history.at(-1).since)}. Pale: pilots, beacons and control messages.`);
}

/** Airtime that brings no exact rows has saved nothing. */
function comparison(total, baseline, { ok, all }) {
    return ok < all / 2 ? "No comparison while most rows are not ok"
        : `${count(Math.round(100 * total / baseline))}% of collecting every reading with a good code`;
}
