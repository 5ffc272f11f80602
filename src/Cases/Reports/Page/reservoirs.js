import { numberAxis, timeAxis } from "./axes.js";
import { chart } from "./chart.js";
import { card, chooser, el, show, wideCard } from "./dom.js";
import { fan } from "./fan.js";
import { unitsOf } from "./format.js";
import { networkMap } from "./network.js";
import { statementCard } from "./profit.js";
import { scrolling } from "./sortable.js";
import { systemCards } from "./system.js";
import { rowsBy, take } from "./tables.js";

/** @import { Data, Row, Table } from "./tables.js" */

/** @param {Data} data @param {Row} result */
export function reservoirCards(data, result) {
  const { tables, units } = data;
  const { money, volume, flow, price } = unitsOf(units),
    names = tables.network.reservoir,
    fans = el("div", { class: "contents" });
  const map = networkMap(tables.network, index => {
    /** @type {HTMLSelectElement} */ (choice.control).selectedIndex = index;
    draw(index);
  });
  const choice = chooser("Reservoir", names, draw);
  const { to, spill_to: spills = to } = tables.network;
  const spillways = names.map((name, i) => (spills[i] === to[i] ? "" : ` ${name} spills ${spills[i] ? `to ${spills[i]}` : "out"}.`));
  return [
    ...systemCards(data),
    wideCard(
      "Network",
      `Water flows to the right.${spillways.join("")} Choose a reservoir for the charts below.`,
      scrolling("Network", map),
      choice,
    ),
    fans,
    statementCard(data, result),
    tables.convergence && convergenceCard(tables.convergence, money),
    tables.approximation_error && errorCard(tables.approximation_error, money),
  ];

  /** @param {number} index */
  function draw(index) {
    map.querySelectorAll(".node").forEach((node, i) => node.classList.toggle("chosen", i === index));
    show(
      fans,
      [
        ["levels", "Level", volume, "blue", "The water held as each step opens."],
        ["releases", "Release", flow, "teal", "The water sent through the turbines."],
        ["water_values", "Water value", price, "violet", "What one more unit kept in this reservoir is worth."],
        ["spills", "Spill", flow, "amber", "The water that bypasses the turbines."],
      ].map(
        ([table, title, unit, colour, caption]) =>
          tables[table] &&
          card(
            `${title}: ${names[index]}`,
            caption,
            fan(take(tables[table], rowsBy(tables[table].reservoir).get(names[index]) ?? []), `${title} (${unit})`, colour),
          ),
      ),
    );
  }
}

/** @param {Table} table @param {string} money */
function convergenceCard({ vertices, upper_bound: bounds, value: values, standard_error: errors }, money) {
  const edge = (/** @type {number} */ times) => values.map((value, row) => (value === null ? null : value + times * errors[row]));
  return wideCard(
    "The two bounds closing",
    `The optimum lies between what the policy earns and the upper bound. ${
      vertices.length > 1 ? "Both improve as vertices are added." : "The search stopped at its first check."
    }`,
    chart({
      x: {
        ...numberAxis("Vertices tried in each period", vertices),
        type: vertices[0] > 0 && vertices[vertices.length - 1] > 30 * vertices[0] ? "log" : undefined,
      },
      y: `Value (${money})`,
      series: [
        ...(errors.some(Boolean)
          ? [/** @type {const} */ ({ label: "± 2 standard errors", colour: "blue", shape: "band", values: edge(2), lower: edge(-2) })]
          : []),
        { label: "Upper bound", colour: "amber", shape: "dots", values: bounds },
        { label: "Policy's value when checked", colour: "blue", shape: "dots", values },
      ],
    }),
  );
}

/** @param {Table} table @param {string} money */
const errorCard = (table, money) =>
  wideCard(
    "Approximation error",
    "The estimated largest error of each period's value function.",
    chart({
      x: timeAxis(table),
      y: `Error (${money})`,
      series: [
        { label: "Confidence interval", colour: "blue", shape: "band", values: table.upper, lower: table.lower },
        { label: "Estimate", colour: "blue", values: table.estimate },
      ],
    }),
  );
