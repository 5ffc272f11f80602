import { el, show } from "./dom.js";
import { number } from "./format.js";

/** @import { Child } from "./dom.js" */
/** @import { Row } from "./tables.js" */
/**
 * A column: its key in each row, and how to show a cell if not as it is.
 * @typedef {{key: string, title: string, cell?: (row: Row) => Child}} Heading
 */

const PAGE_ROWS = 200;

/**
 * A table that sorts by any heading. Missing cells come last either way.
 * @param {string} label @param {Heading[]} headings @param {Row[]} rows
 */
export function sortable(label, headings, rows) {
  const body = el("tbody"),
    more = el("button", { type: "button", onclick: () => draw((shown += 5 * PAGE_ROWS)) });
  const numeric = headings.map(({ key }) => rows.some(row => typeof row[key] === "number"));
  const heads = headings.map(({ title }, column) =>
    el(
      "th",
      { scope: "col", class: numeric[column] && "number" },
      el("button", { type: "button", onclick: () => sort(column) }, title),
    ),
  );
  let shown = PAGE_ROWS;
  draw(shown);
  return el("div", {}, scrolling(label, el("table", {}, el("thead", {}, el("tr", {}, heads)), body)), more);

  /** @param {number} column */
  function sort(column) {
    const sign = heads[column].ariaSort === "ascending" ? -1 : 1,
      { key } = headings[column];
    heads.forEach((head, other) => (head.ariaSort = other !== column ? null : sign > 0 ? "ascending" : "descending"));
    const missing = (/** @type {Row} */ row) => Number((row[key] ?? "") === "");
    const order = numeric[column]
      ? (/** @type {any} */ a, /** @type {any} */ b) => a - b
      : new Intl.Collator("en", { numeric: true }).compare;
    rows = [...rows].sort((a, b) => missing(a) - missing(b) || sign * order(a[key], b[key]));
    draw(shown);
  }

  /** @param {number} count */
  function draw(count) {
    show(
      body,
      rows.slice(0, count).map(row =>
        el(
          "tr",
          {},
          headings.map(({ key, cell }, column) =>
            el("td", { class: numeric[column] && "number" }, cell ? cell(row) : numeric[column] ? number(row[key]) : row[key]),
          ),
        ),
      ),
    );
    more.hidden = count >= rows.length;
    more.textContent = `Show more of the ${number(rows.length)} rows`;
  }
}

/** Lets something wide scroll by itself, from the keyboard too. @param {string} label @param {Element} content */
export const scrolling = (label, content) => el("div", { class: "scroll", role: "group", "aria-label": label, tabindex: 0 }, content);

/** Names and their values. @param {[string, Child][]} pairs */
export const facts = pairs =>
  el(
    "dl",
    { class: "facts" },
    pairs.map(([name, value]) => el("div", {}, el("dt", {}, name), el("dd", {}, value))),
  );
