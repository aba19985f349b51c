// Which view the address asks for, and the header and footer that go with it.
import { byId, setText } from "./dom.js";

const WATCHING = /^\/watch\//i.test(location.pathname);

export const PRESENTING = WATCHING || /^\/present/i.test(location.pathname);

document.documentElement.className = PRESENTING ? "presenter" : "operator";
Object.assign(byId("other-view"), PRESENTING
    ? { href: "/", textContent: "Operate", hidden: WATCHING }
    : { href: "/present", textContent: "Present", hidden: false });

export function showHeader({ link, audienceUrl }) {
    const air = `${link.simulated ? "Simulated air" : "On the air"} · ${link.frequencyHz / 1e6} MHz`;
    setText(byId("link"), PRESENTING ? air : `${air}\n${link.format} · ${link.coding} code`);
    if (PRESENTING)
        setText(byId("verdict"), "");
    byId("invitation").hidden = !audienceUrl;
    if (audienceUrl) {
        // The server can only guess its address. One by which another host has reached it is known to work.
        const url = new URL(isLocal(location) ? audienceUrl : location.origin + new URL(audienceUrl).pathname);
        setText(byId("invitation-lead"), isLocal(url) ? "View only, on this host:" : "Watch on your phone:");
        setText(byId("audience-url"), byId("audience-url").href = url.href);
    }
}

const isLocal = ({ hostname }) => /^(localhost|127\.[\d.]+|\[::1?\]|0\.0\.0\.0)$/.test(hostname);
