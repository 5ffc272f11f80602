import { el } from "./dom.js";
import { extent } from "./tables.js";

/** @typedef {{label: string, from: number, to: number, text: string, colour: string, dot?: number, tick?: number | null}} Bar */

/**
 * Named horizontal bars on one scale. A bar may have a dot on it, and a tick anywhere.
 * @param {Bar[]} rows @param {(value: number) => string} [scale] Labels the scale's ends.
 */
export function bars(rows, scale) {
  const [low, high] = extent(rows.flatMap(row => [row.from, row.to, row.tick ?? null]));
  const at = (/** @type {number} */ value) => (high > low ? (100 * (value - low)) / (high - low) : 50);
  return el(
    "div",
    { class: "bars" },
    rows.flatMap(({ label, from, to, text, colour, dot, tick }) => [
      el("span", {}, label),
      el(
        "span",
        { class: "track", style: { color: `var(--${colour})` } },
        el("i", {
          class: dot === undefined ? "bar" : "span",
          style: { left: `${at(Math.min(from, to))}%`, width: `${Math.abs(at(to) - at(from))}%` },
        }),
        tick != null && el("i", { class: "tick", style: { left: `${at(tick)}%` } }),
        dot !== undefined && el("i", { class: "dot", style: { left: `${at(dot)}%` } }),
      ),
      el("span", { class: "number" }, text),
    ]),
    scale && el("span", { class: "scale" }, el("span", {}, scale(low)), el("span", {}, scale(high))),
  );
}
