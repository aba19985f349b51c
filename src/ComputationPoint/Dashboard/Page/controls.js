// The simulation's controls. They show what the server reports, so that several browsers agree.
import { byId, html, setText, urlOf } from "./dom.js";
import { fixed } from "./words.js";

const SETTLE_MS = 1200;

let sending = Promise.resolve();

/** Requests go in order. One that fails needs no report: its control springs back. */
function send(request) {
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request) };
    sending = sending.then(() => fetch(urlOf("control"), options)).catch(() => {});
}

function onMove(input, request) {
    for (const type of ["input", "change"]) {
        input.addEventListener(type, () => {
            input.movedAt = performance.now();
            if (type === "change")
                send(request(input.value));
        });
    }
    return input;
}

/** A control that a hand is moving is left alone. */
function follow(input, value, dial) {
    if (dial)
        Object.assign(input, { min: dial.least, max: dial.most, step: dial.step });
    if (!(performance.now() - input.movedAt < SETTLE_MS) && !input.matches(":active") && input.value !== `${value}`)
        input.value = value;
}

onMove(byId("snr"), value => ({ snrDb: Number(value) })).addEventListener("input", showDials);
onMove(byId("people"), value => ({ people: Number(value) })).addEventListener("input", showDials);
onMove(byId("mode"), mode => ({ mode }));

function showDials() {
    setText(byId("people-value"), byId("people").value);
    setText(byId("snr-value"), fixed(byId("snr").valueAsNumber, 0, "dB"));
}

export function showControls({ controls }) {
    byId("controls").hidden = !controls;
    if (controls) {
        follow(byId("snr"), controls.snrDb, controls.snr);
        follow(byId("mode"), controls.mode);
        byId("crowd").hidden = !controls.crowd;
        follow(byId("people"), controls.people, controls.crowd);
        showDials();
    }
}

/** The node is counted from 1. */
export function nodeControls(node) {
    const power = html("button", { type: "button", role: "switch" });
    const release = html("button", { type: "button", title: "Give it back to its sensor" }, "release");
    power.addEventListener("click", () => send({ node, on: power.ariaChecked !== "true" }));
    release.addEventListener("click", () => send({ node, release: true }));
    const slider = onMove(html("input", { type: "range" }), value => ({ node, reading: Number(value) }));
    return html("div", {}, power, slider, release);
}

export function showNodeControls(cell, node, { on, held }, dial) {
    const [power, slider, release] = cell.firstChild.children;
    setText(power, on ? "on" : "off");
    power.ariaChecked = `${on}`;
    power.ariaLabel = `Power of ${node.name}`;
    slider.ariaLabel = `Reading of ${node.name}`;
    slider.disabled = !on;
    follow(slider, held ?? node.reading ?? dial.least, dial);
    release.disabled = held === null;
}
