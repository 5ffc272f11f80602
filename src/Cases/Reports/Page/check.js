import { dateText, timeAxis } from "./axes.js";
import { chart } from "./chart.js";
import { chooser, el, show, wideCard } from "./dom.js";
import { decimalsFor, fixed, words } from "./format.js";
import { sortable } from "./sortable.js";
import { extent, rowsOf, split } from "./tables.js";

/** @import { Data, Row, Table } from "./tables.js" */

/** For each factor that was fitted to a history, its paths beside that history. @param {Data} data */
export function checkCards({ tables }) {
  if (!tables.model_check) return [];
  const weeks = split(tables.model_weeks, "factor");
  return [...split(tables.model_check, "factor")].map(([factor, check]) =>
    wideCard(
      `Model check: ${factor}`,
      `The model's paths beside the history that it was fitted to, from ${dateText(check.from[0])} to ${dateText(check.to[0])}. ` +
        "Perfect foresight is what a standard store earns. A spike is a price far from the median of those around it.",
      measureTable(check),
      weekCharts(/** @type {Table} */ (weeks.get(factor)), factor),
    ),
  );
}

/** @param {Table} check */
function measureTable(check) {
  /** @param {Row} row @param {string} column */
  const figure = (row, column) =>
    row[column] === null ? "–" : fixed(row[column], row.measure === "spikes" ? 0 : decimalsFor(row.history ?? row.simulated, 3));
  return sortable(
    "Model check",
    [
      { key: "measure", title: "Measure", cell: row => words(row.measure) },
      { key: "history", title: "History", cell: row => figure(row, "history") },
      { key: "simulated", title: "Simulated", cell: row => figure(row, "simulated") },
      { key: "ratio", title: "Ratio", cell: row => (row.ratio === null ? "–" : fixed(row.ratio, 2)) },
      { key: "p05", title: "90% of paths", cell: row => (row.p05 === null ? "–" : `${figure(row, "p05")} to ${figure(row, "p95")}`) },
    ],
    rowsOf(check),
  );
}

/** Real prices and each simulated path, on the same dates and scale. @param {Table} table @param {string} factor */
function weekCharts(table, factor) {
  const weeks = [...split(table, "week").values()];
  const paths = Object.keys(table).filter(name => name.startsWith("path_"));
  const day = (/** @type {string} */ date) => dateText(date.slice(0, 10));
  const names = weeks.map(({ date }) => `${day(date[0])} to ${day(date[date.length - 1])}`);
  const charts = el("div", { class: "pairs" });
  return [chooser("Prices from", names, draw), charts];

  /** @param {number} index */
  function draw(index) {
    const week = weeks[index];
    const range = roundedOut(extent(["history", ...paths].flatMap(name => week[name])));
    /** @param {string} label @param {string} column @param {string} colour */
    const panel = (label, column, colour) =>
      el(
        "div",
        {},
        el("h3", {}, label),
        chart({ x: timeAxis(week), y: factor, range, height: 200, series: [{ label, colour, values: week[column] }] }),
      );
    show(
      charts,
      panel("Real", "history", "blue"),
      paths.map((path, i) => panel(`Simulated ${i + 1}`, path, "violet")),
    );
  }
}

/** A range that ends on round numbers. @param {number[]} range */
function roundedOut([low, high]) {
  const unit = 10 ** Math.floor(Math.log10((high - low) / 2 || 1));
  return [unit * Math.floor(low / unit), unit * Math.ceil(high / unit)];
}
