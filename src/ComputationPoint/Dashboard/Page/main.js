// Keeps the stream of snapshots open, and hands the latest to each part of the page.
import { showAdvice, showVerdict } from "./advice.js";
import { showAirtime } from "./airtime.js";
import { showAntennas } from "./antennas.js";
import { showChannels } from "./channels.js";
import { showControls } from "./controls.js";
import { showDecoder } from "./decoder.js";
import { byId, urlOf } from "./dom.js";
import { showFlow } from "./flow.js";
import { showHistogram } from "./histogram.js";
import { showHistory } from "./history.js";
import { showNodes } from "./nodes.js";
import { showQuality } from "./quality.js";
import { PRESENTING, showHeader } from "./view.js";

const VERSION = 1;
const RETRY_MS = 1000;

/** Snapshots come at least once a second, even when nothing happens, so a silence means a dead link. */
const SILENCE_MS = 8000;

const OPERATOR_PARTS = [showHistogram, showAdvice, showAirtime, showNodes, showChannels, showAntennas, showQuality];

const PARTS = [showHeader, showControls, ...PRESENTING ? [] : OPERATOR_PARTS, showFlow, showHistory, showDecoder];

let latest = null;

/** A slow or hidden page draws only the newest snapshot. */
function draw() {
    if (latest === null)
        return;
    const snapshot = JSON.parse(latest);
    latest = null;
    if (snapshot.version !== VERSION)
        return location.reload();
    document.body.classList.remove("offline");
    document.querySelector("main").hidden = false;
    PARTS.forEach(show => show(snapshot));
}

function connect() {
    const events = new EventSource(urlOf("events"));
    let watchdog = setTimeout(lose, SILENCE_MS);
    function lose() {
        clearTimeout(watchdog);
        events.close();
        latest = null;
        document.body.classList.add("offline");
        showVerdict("fault", "Not connected. Trying again…");
        setTimeout(connect, RETRY_MS);
    }
    events.onerror = lose;
    events.onmessage = ({ data }) => {
        clearTimeout(watchdog);
        watchdog = setTimeout(lose, SILENCE_MS);
        if (latest === null)
            requestAnimationFrame(draw);
        latest = data;
    };
}

byId("theme").addEventListener("click", () => {
    const { dataset } = document.documentElement;
    const dark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    dataset.theme = dark ? "light" : "dark";
});
connect();
