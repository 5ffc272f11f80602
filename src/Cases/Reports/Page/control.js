import { card, chooser, el, show } from "./dom.js";
import { fan, meanOf } from "./fan.js";
import { unitsOf } from "./format.js";
import { profitCard, statementCard } from "./profit.js";
import { split } from "./tables.js";

/** @import { Data, Row } from "./tables.js" */

/**
 * A fan for each inventory and decision, and the mean of whichever other series the reader chooses.
 * @param {Data} data @param {Row} result
 */
export function controlCards(data, result) {
  const { schedule, quantiles } = data.tables,
    fans = quantiles ? split(quantiles, "series") : new Map(),
    figure = el("div");
  const units = new Map([["discounted_cash", `${unitsOf(data.units).money} per step`], ...Object.entries(data.units.series)]);
  const label = (/** @type {string} */ name) => (units.has(name) ? `${name} (${units.get(name)})` : name);
  const others = Object.keys(schedule).filter(name => name !== "step" && name !== "date" && !fans.has(name));
  return [
    ...[...fans].map(([name, table], i) =>
      card(name === "discounted_cash" ? "Cash" : name, null, fan(table, label(name), i % 2 ? "teal" : "blue")),
    ),
    others.length > 0 &&
      card(
        "Means",
        "The mean by step. For a mode, it is the share of paths in that mode.",
        chooser("Series", others, index => show(figure, fan(meanOf(schedule, others[index]), label(others[index]), "violet"))),
        figure,
      ),
    profitCard(data, result),
    statementCard(data, result),
  ];
}
