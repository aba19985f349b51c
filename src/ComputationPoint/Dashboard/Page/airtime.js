// Airtime against collecting every reading.
import { byId, setText } from "./dom.js";
import { box, label, plot, scale } from "./plot.js";
import { fixed } from "./words.js";

export function showAirtime({ airtime }) {
    const { data, overhead, baseline } = airtime ?? { data: null, overhead: null, baseline: null };
    const total = airtime ? data + overhead : null;
    plot(byId("airtime-bars"), (width, height, rem) => {
        const left = 7.8 * rem, length = scale(0, Math.max(total, baseline), 0, width - left - 3.4 * rem);
        const row = (y, name, amount) => [label("strong", 0, y, name), label("strong", left + length(amount) + 6, y, fixed(amount, 1, ""))];
        const bar = (className, y, from, amount) => box(className, left + length(from), y - 0.55 * rem, length(amount), 1.1 * rem);
        const ours = height / 4, theirs = 3 * height / 4;
        return [
            row(ours, "Over the air", total), bar("solid", ours, 0, data), bar("pale", ours, data, overhead),
            row(theirs, "Collecting all", baseline), bar("other", theirs, 0, baseline),
        ];
    });
    setText(byId("airtime-verdict"), airtime ? verdict(total, overhead, baseline) : "Nothing has been sent yet.", "key");
}

function verdict(total, overhead, baseline) {
    const comparison = baseline === null ? "Uncoded QAM could not collect the readings this well"
        : `${(100 * total / baseline).toFixed(0)}% of collecting every reading by ideal QAM`;
    return `${comparison}. Pale: pilots and beacons, ${overhead.toFixed(1)}.`;
}
