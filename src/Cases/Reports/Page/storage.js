import { dateText, nameAxis, timeAxis } from "./axes.js";
import { bars } from "./bars.js";
import { chart } from "./chart.js";
import { card, chooser, el, show } from "./dom.js";
import { fan, meanOf } from "./fan.js";
import { decimalsFor, fixed, number, unitsOf } from "./format.js";
import { policyMap, triggerCard } from "./policy.js";
import { profitCard, statementCard } from "./profit.js";
import { sortable } from "./sortable.js";
import { extent, rowsOf, split } from "./tables.js";

/** @import { Data, Row } from "./tables.js" */

/** @param {Data} data @param {Row} result */
export function storageCards(data, result) {
  const { tables } = data,
    { price, volume, flow, money } = unitsOf(data.units);
  const spread = (/** @type {string} */ name) => tables[name] ?? meanOf(tables.schedule, name);
  return [
    card("Price", "The price that the store trades at.", fan(spread("price"), `Price (${price})`, "blue")),
    card("Inventory", "What is in store as each step opens.", fan(spread("inventory"), `Inventory (${volume})`, "teal")),
    ...(tables.triggers ? [policyMap(data), triggerCard(data)] : []),
    tables.deltas && deltaCard(data),
    profitCard(data, result),
    card("Flow", "Injection is above zero and withdrawal below.", fan(spread("flow"), `Flow (${flow})`, "teal")),
    card(
      "Cash",
      "Discounted to the start. The terminal value is paid at the end.",
      fan(spread("cash"), `Cash (${money} per step)`, "blue"),
    ),
    statementCard(data, result),
    sensitivityCard(data),
  ];
}

/** By month or, where the horizon has fewer than two, by step. @param {Data} data */
function deltaCard({ tables, units }) {
  const isMonthly = new Set(tables.monthly_deltas?.month).size > 1,
    period = isMonthly ? "month" : "step";
  const factors = [...split(isMonthly ? tables.monthly_deltas : tables.deltas, "factor")],
    figure = el("div");
  return card(
    isMonthly ? "Monthly deltas" : "Deltas",
    `The change in value if a ${period}'s forward price rises by 1. To hedge, sell the ${period}s above zero and buy those below.`,
    chooser(
      "Factor",
      factors.map(([name]) => name),
      draw,
    ),
    figure,
  );

  /** @param {number} factor */
  function draw(factor) {
    const table = factors[factor][1],
      decimals = decimalsFor(extent(table.delta.map(Math.abs))[1], 4);
    const x = isMonthly ? nameAxis("Month", table.month.map(dateText)) : timeAxis(table);
    const side = (/** @type {boolean} */ long) => table.delta.map(delta => (delta >= 0 === long ? delta : null));
    show(
      figure,
      chart({
        x: { margin: 0.6 * (x.values[1] - x.values[0] || 1), ...x },
        y: `Delta (${factors.length > 1 ? "per unit of the factor" : unitsOf(units).volume})`,
        series: [
          { label: "Long", colour: "amber", shape: "bars", values: side(true) },
          { label: "Short", colour: "teal", shape: "bars", values: side(false) },
        ],
      }),
      el(
        "details",
        {},
        el("summary", {}, "As a table"),
        sortable(
          "Deltas",
          [
            { key: "index", title: x.label, cell: row => x.text(row.index) },
            { key: "delta", title: "Delta", cell: row => fixed(row.delta, decimals) },
            { key: "standard_error", title: "Standard error", cell: row => fixed(row.standard_error, decimals) },
          ],
          rowsOf({ ...table, index: [...table.delta.keys()] }),
        ),
      ),
    );
  }
}

/** @param {Data} data */
function sensitivityCard({ tables, units }) {
  const rows = rowsOf(tables.sensitivities ?? {}).map(({ parameter, per_percent: change, standard_error: error }) => ({
    label: parameter.replace(/^factors\./, ""),
    from: 0,
    to: change,
    colour: change < 0 ? "amber" : "teal",
    text: error > 0 ? `${fixed(change, decimalsFor(error, 2))} ± ${number(error, 2)}` : number(change),
  }));
  return (
    rows.length > 0 &&
    card("Sensitivities", `The change in value if a parameter rises by 1% of itself (${unitsOf(units).money}).`, bars(rows))
  );
}
