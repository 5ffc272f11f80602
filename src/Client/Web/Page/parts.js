import { el, show } from "./dom.js";
import { decimalsOf, fixed, number } from "./format.js";

/** @import { Child } from "./dom.js" */
/** @import { Row } from "./tables.js" */

/** Where a view says what went wrong. It takes no room while it is empty. */
export const alertBox = () => el("div", { class: "alert", role: "alert" });

/** A view's heading, which also names the tab. @param {string} title @param {(Child | Child[])[]} actions */
export function heading(title, ...actions) {
  document.title = `${title} – Sluice`;
  return el("div", { class: "heading" }, el("h1", {}, title), el("div", { class: "actions" }, ...actions));
}

/**
 * A button that ignores presses while its work is under way, and shows the work's failure.
 * @param {string} label @param {Element} trouble @param {() => Promise<unknown>} work
 */
export function action(label, trouble, work, kind = "") {
  const button = el("button", { type: "button", class: kind, onclick }, label);
  return button;

  async function onclick() {
    if (button.ariaDisabled) return;
    button.ariaDisabled = "true";
    show(trouble);
    await work().catch(fault => show(trouble, fault.message));
    button.ariaDisabled = null;
  }
}

/** @param {string} label @param {HTMLElement} input @param {string} [hint] */
export const field = (label, input, hint) =>
  el("label", { class: "field" }, el("span", {}, label), input, hint && el("small", {}, hint));

/** @param {Row} job */
export const stateBadge = job => el("span", { class: `badge ${job.state}` }, job.state);

/** A valuation's value, or how many of a campaign's members have one. @param {Row} job */
export const outcomeText = ({ result, members }) =>
  result
    ? fixed(result.value, decimalsOf(result.value, result.standard_error))
    : members
      ? `${number(members.succeeded)} of ${number(total(members))}`
      : "";

/** @param {Record<string, number>} tally */
export const total = tally => Object.values(tally).reduce((sum, count) => sum + count);

/** In the reader's own zone. @param {string} time */
export const timeText = time => new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

/** @param {number} bytes */
export const sizeText = bytes =>
  bytes >= 1e9
    ? `${fixed(bytes / 1e9, 1)} GB`
    : bytes >= 1e6
      ? `${fixed(bytes / 1e6, 0)} MB`
      : bytes >= 1e3
        ? `${fixed(bytes / 1e3, 0)} kB`
        : `${bytes} bytes`;

/**
 * Gives a part of a view new content. The reader keeps their place: the order of its tables, their scrolling, and the focus.
 * @param {Element} part @param {(Child | Child[])[]} content
 */
export function refresh(part, ...content) {
  const all = (/** @type {string} */ selector) => /** @type {HTMLElement[]} */ ([...part.querySelectorAll(selector)]);
  const stops = "a, button, select, [tabindex]",
    focus = all(stops).findIndex(stop => stop === document.activeElement);
  const orders = all("th").map(head => head.ariaSort),
    places = all(".scroll").map(box => [box.scrollLeft, box.scrollTop]);
  show(part, ...content);
  all("th").forEach((head, column) => {
    for (let presses = 0; presses < 2 && orders[column] && head.ariaSort !== orders[column]; presses++)
      head.querySelector("button")?.click();
  });
  all(".scroll").forEach((box, i) => places[i] && box.scrollTo(places[i][0], places[i][1]));
  all(stops)[focus]?.focus({ preventScroll: true });
}
