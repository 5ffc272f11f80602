import { bars } from "./bars.js";
import { chart } from "./chart.js";
import { card } from "./dom.js";
import { number, unitsOf, words } from "./format.js";
import { moneyOf } from "./headline.js";
import { rowsOf } from "./tables.js";

/** @import { Data, Row } from "./tables.js" */

const BINS = 24;

/** How one path's whole profit is distributed, from its percentiles 1 to 99. @param {Data} data @param {Row} result */
export function profitCard({ tables, units }, result) {
  const profits = tables.profit?.profit;
  if (!(profits?.[98] > profits?.[0])) return null;
  const money = moneyOf(result),
    width = (profits[98] - profits[0]) / BINS,
    edge = (/** @type {number} */ bin) => profits[0] + bin * width;

  /** The percentage of paths below an edge. @param {number} bin */
  function below(bin) {
    const next = profits.findIndex(profit => profit >= edge(bin));
    return bin === BINS ? 99 : next === 0 ? 1 : next + (edge(bin) - profits[next - 1]) / (profits[next] - profits[next - 1]);
  }
  const middles = Array.from({ length: BINS }, (_, bin) => edge(bin + 0.5));
  const shares = (/** @type {boolean} */ poor) =>
    middles.map((middle, bin) => (middle < profits[4] === poor ? Number((below(bin + 1) - below(bin)).toFixed(1)) : null));

  return card(
    "Profit distribution",
    `Unhedged, half of the paths earn over ${money(profits[49])}. One in twenty earns under ${money(profits[4])}, which is ` +
      `${money(result.value_at_risk_95)} short of the value (the 95% value at risk). The last 1% at each end is not drawn.`,
    chart({
      x: {
        label: `Discounted profit (${unitsOf(units).money})`,
        values: middles,
        margin: width,
        text: bin => `${number(edge(bin))} to ${number(edge(bin + 1))}`,
      },
      y: "Share of paths (%)",
      series: [
        { label: "Worst 5%", colour: "amber", shape: "bars", values: shares(true) },
        { label: "The rest", colour: "blue", shape: "bars", values: shares(false) },
      ],
    }),
  );
}

/** The lines of cash, each starting where the last one ended. @param {Data} data @param {Row} result */
export function statementCard({ tables: { statement }, units }, result) {
  const lines = rowsOf(statement ?? {}).filter(line => line.value),
    money = moneyOf(result);
  let total = 0;
  const rows = lines.map(({ item, value }) => ({
    label: words(item),
    from: total,
    to: (total += value),
    text: money(value),
    colour: value < 0 ? "amber" : "teal",
  }));
  return (
    lines.length > 1 &&
    card(
      "Where the value comes from",
      `Expected cash, discounted to the start (${unitsOf(units).money}).`,
      bars([...rows, { label: "Total", from: 0, to: total, text: money(total), colour: "blue" }]),
    )
  );
}
