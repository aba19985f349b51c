// What all plots share. They are drawn in pixels, so that text keeps its size.
import { svg } from "./dom.js";

/** Replaces a plot with the shapes that draw(width, height, rem) returns, in arrays of any depth. */
export function plot(element, draw) {
    const { width, height } = element.getBoundingClientRect();
    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
    element.replaceChildren(...draw(width, height, rem).flat(Infinity));
}

export const scale = (low, high, from, to) => number => from + (to - from) * (number - low) / (high - low || 1);

const pair = ([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`;

export const path = (className, d) => svg("path", { class: className, d });

/** A null among the points leaves a gap. */
export const line = (className, points) => path(className, points
    .map((point, index) => !point ? "" : points[index - 1] ? `L${pair(point)}` : `M${pair(point)}h0`).join(""));

export const dots = (className, points) => path(className, points.map(point => `M${pair(point)}h0`).join(""));

export const label = (className, x, y, text) => svg("text", { class: className, x, y }, text);

export const upright = (x, y, text) =>
    svg("text", { class: "middle", transform: `translate(${x} ${y}) rotate(-90)` }, text);

export const box = (className, x, y, width, height, rx = 0) =>
    svg("rect", { class: className, x, y, width: Math.max(0, width), height: Math.max(0, height), rx });

/** At most about `most` multiples of a round step. */
export function ticks(low, high, most, leastStep = 0) {
    const rough = Math.max((high - low) / most, leastStep), decade = 10 ** Math.floor(Math.log10(rough));
    const step = decade * [1, 2, 5, 10].find(factor => factor * decade >= rough);
    const first = Math.ceil(low / step), length = Math.floor(high / step) - first + 1;
    return Array.from({ length }, (_, index) => (first + index) * step);
}
