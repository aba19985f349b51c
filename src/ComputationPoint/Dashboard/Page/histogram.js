// The histogram that the air has added up in the latest row, before the hard decision.
import { byId, setText, svg } from "./dom.js";
import { box, label, line, plot, scale, ticks } from "./plot.js";
import { value, whyNoSums, withUnit } from "./words.js";

export function showHistogram({ picture, link, history }) {
    // A frame without sums leaves the layout as it is.
    byId("counts").hidden = picture ? picture.kind !== "histogram" : byId("counts").hidden;
    if (byId("counts").hidden)
        return;
    setText(byId("histogram-key"), `Bars: nodes, as received.${picture?.trueCounts ? " Rings: true." : ""}`);
    plot(byId("histogram"), (width, height, rem) => picture ? histogram(picture, link.unit, width, height, rem)
        : [label("middle", width / 2, height / 2, whyNoSums(history))]);
}

function histogram({ low, step, counts, trueCounts }, unit, width, height, rem) {
    const top = 2 * Math.ceil(Math.max(5.5, ...counts, ...trueCounts ?? []) / 2 + 0.1);
    const bottom = Math.min(-0.25, ...counts);
    const left = 1.6 * rem, x = scale(-0.5, counts.length - 0.5, left, width - 1.2 * rem), pitch = x(1) - x(0);
    const y = scale(bottom, top, height - 1.3 * rem, 0.5 * rem), radius = Math.max(2, Math.min(0.3 * rem, pitch / 4));
    return [
        ticks(0, top, height / (2 * rem), 1).map(tick =>
            [line("grid", [[left, y(tick)], [width, y(tick)]]), label("end", left - 6, y(tick), value(tick))]),
        ticks(low, low + step * (counts.length - 1), 4).map(tick =>
            label("middle", x((tick - low) / step), height - 0.6 * rem, withUnit(value(tick), unit))),
        counts.map((soft, level) =>
            box("solid", x(level) - 0.4 * pitch, y(Math.max(0, soft)), 0.8 * pitch, Math.abs(y(soft) - y(0)), 2)),
        (trueCounts ?? []).map((whole, level) =>
            whole ? svg("circle", { class: "target", cx: x(level), cy: y(whole), r: radius }) : []),
    ];
}
