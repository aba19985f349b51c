// How numbers and states are written.

export const NONE = "–";

const minus = text => text.replace("-", "−");

export function value(number) {
    if (number === null)
        return NONE;
    const size = Math.abs(number);
    if (size !== 0 && (size < 1e-3 || size >= 1e9))
        return minus(number.toExponential(2));
    return minus(`${Number(size >= 1000 ? number.toFixed(0) : number.toPrecision(4))}`);
}

export const fixed = (number, digits, unit) =>
    number === null ? NONE : minus(`${Number(number.toFixed(digits)).toFixed(digits)} ${unit}`.trim());

export const withUnit = (text, unit) => unit && text !== NONE ? `${text} ${unit}` : text;

export const duration = seconds => seconds < 120 ? `${Math.round(seconds)} s`
    : seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;

export const count = number => number.toLocaleString("en");

export const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

export const whyNoSums = history =>
    history.at(-1)?.mode === "noncoherent" ? "None: this mode detects energy" : "Nothing is heard";

export const SIGNS = { good: "✓", warning: "▲", fault: "✕", quiet: "○" };

export const signed = (tone, text) => `${SIGNS[tone]} ${text}`;

export const STATUS_TONES = { ok: "good", uncertain: "warning", lost: "fault" };

export const SEVERITY_TONES = { down: "fault", fault: "fault", warning: "warning" };

export const NODE_STATES = {
    sending: { tone: "good", word: "sending" },
    joining: { tone: "quiet", word: "joining" },
    idle: { tone: "quiet", word: "idle" },
    finished: { tone: "quiet", word: "finished" },
    starved: { tone: "fault", word: "no readings" },
    unheard: { tone: "fault", word: "not heard" },
    absent: { tone: "fault", word: "absent" },
};

/** The tone of the gravest finding that blames one of the "nodes" or "antennas". */
export const blame = (findings, kind, index) =>
    SEVERITY_TONES[findings.find(finding => finding[kind].includes(index))?.severity];
