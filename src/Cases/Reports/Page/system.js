import { timeAxis } from "./axes.js";
import { chart } from "./chart.js";
import { card, chooser, el, show } from "./dom.js";
import { fan } from "./fan.js";
import { unitsOf, words } from "./format.js";
import { rowsBy, split, take } from "./tables.js";

/** @import { Data, Table } from "./tables.js" */

/** Rose is kept for deficits. @param {number} index */
const lineColour = index => ["blue", "amber", "teal", "violet", "muted", "ink"][index % 6];

/** What a hydro-thermal system does: supply, prices, flows and shortfalls. @param {Data} data */
export function systemCards({ tables, units }) {
  const { money, flow } = unitsOf(units),
    energy = `${units.energy ?? "energy"} per step`,
    cost = units.money && units.energy ? `${money}/${units.energy}` : `${money} per ${units.energy ?? "unit of energy"}`;
  const { generation, deficits } = tables;
  return [
    generation && supplyCard(generation, deficits, energy),
    fanCard(tables.marginal_costs, "Marginal cost", "What one more unit of demand would cost, in the step's own money.", cost, "violet"),
    fanCard(generation, "Generation", "What each kind of plant delivers.", energy, "blue"),
    fanCard(tables.link_flows, "Flow on a link", "The energy that one area sends to another.", energy, "teal"),
    fanCard(deficits, "Deficit", "The demand that goes unserved.", energy, "rose"),
    deficits && probabilityCard(deficits),
    fanCard(tables.pumping, "Pumping", "The water that is lifted.", flow, "teal"),
    fanCard(tables.penalties, "Penalty", "What missing a soft limit costs, in the step's own money.", money, "amber"),
  ];
}

/** A row's labels in words. @param {Table} table @param {number} row */
const labelOf = ({ area, reservoir, from, to, kind, limit, block }, row) =>
  [area?.[row], reservoir?.[row], from && `${from[row]} to ${to[row]}`, kind?.[row], limit?.[row], block && `block ${block[row]}`]
    .filter(Boolean)
    .join(", ");

/**
 * A card whose chart is of whichever part the reader chooses.
 * @param {string} title @param {string} caption @param {Map<string, Table>} parts @param {(part: Table, name: string) => Node} draw
 */
function chosenCard(title, caption, parts, draw) {
  const holder = el("div"),
    names = [...parts.keys()];
  const choice = chooser(`${title} of`, names, index => show(holder, draw([...parts.values()][index], names[index])));
  return card(names.length > 1 ? title : `${title}: ${names[0]}`, caption, holder, choice);
}

/** @param {Table | undefined} table @param {string} title @param {string} caption @param {string} unit @param {string} colour */
function fanCard(table, title, caption, unit, colour) {
  if (!table) return null;
  const groups = rowsBy(table.step.map((_, row) => labelOf(table, row)));
  const parts = new Map([...groups].map(([name, rows]) => [name, take(table, rows)]));
  return chosenCard(title, caption, parts, part => fan(part, `${title} (${unit})`, colour));
}

/** @param {Table} generation @param {Table | undefined} deficits @param {string} unit */
function supplyCard(generation, deficits, unit) {
  const unserved = deficits ? split(deficits, "area") : new Map();
  return chosenCard("Mean supply", "An area's own generation by kind, and its deficit.", split(generation, "area"), (part, area) => {
    const kinds = [...split(part, "kind")];
    const series = kinds.map(([kind, own], i) => ({ label: words(kind), colour: lineColour(i), values: own.mean }));
    if (unserved.has(area)) series.push({ label: "Deficit", colour: "rose", values: unserved.get(area).mean });
    return chart({ x: timeAxis(kinds[0][1]), y: `Energy (${unit})`, series });
  });
}

/** @param {Table} deficits */
function probabilityCard(deficits) {
  const areas = [...split(deficits, "area")];
  return card(
    "Probability of a deficit",
    "The share of paths on which some of an area's demand goes unserved.",
    chart({
      x: timeAxis(areas[0][1]),
      y: "Probability (%)",
      series: areas.map(([label, own], i) => ({ label, colour: lineColour(i), values: own.probability.map(p => 100 * p) })),
    }),
  );
}
