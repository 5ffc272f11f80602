import { DAY, timeAxis } from "./axes.js";
import { chart } from "./chart.js";
import { wideCard } from "./dom.js";
import { unitsOf } from "./format.js";
import { extent, rowsBy } from "./tables.js";

/** @import { Series } from "./plot.js" */
/** @import { Data, Table } from "./tables.js" */

const DIRECTIONS = [
  { label: "Injected", colour: "teal", sign: 1 },
  { label: "Withdrawn", colour: "amber", sign: -1 },
];

/** When a store filled and emptied: by day and hour or, where a step is a day or more, by step. @param {Data} data */
export function flowCard({ tables: { flows }, units, stride }) {
  const { volume, flow } = unitsOf(units);
  // The last row is the end, where nothing flows.
  const decided = { date: flows.date.slice(0, -1), flow: flows.flow.slice(0, -1) };
  const hours = (Date.parse(flows.date[1]) - Date.parse(flows.date[0])) / (DAY / 24) / stride;
  return hours < 23
    ? wideCard(
        "Flows by day and hour",
        `A stronger colour is a larger flow. Point at a day for its totals (${volume}).`,
        flowMap(decided, hours),
      )
    : wideCard("Flows", "Injection is above zero and withdrawal below.", flowBars(decided, flow));
}

/** @param {Table} flows @param {string} unit */
function flowBars(flows, unit) {
  const x = timeAxis(flows);
  /** @type {Series[]} */
  const series = DIRECTIONS.map(({ label, colour, sign }) => ({
    label,
    colour,
    shape: "bars",
    values: flows.flow.map(amount => (sign * amount > 0 ? amount : null)),
  }));
  return chart({ x: { ...x, margin: 0.6 * (x.values[1] - x.values[0] || DAY) }, y: `Flow (${unit})`, series });
}

/** @param {Table} flows @param {number} hours A step's length. */
function flowMap({ date, flow }, hours) {
  const days = rowsBy(date.map(text => text.slice(0, 10)));
  const largest = extent(flow.map(Math.abs))[1];
  const hourOf = (/** @type {number} */ row) => Number(date[row].slice(11, 13)) + Number(date[row].slice(14, 16)) / 60;

  // A time that the clocks skip stays empty. The two steps of a time that they repeat share its place.
  const places = [...days.values()].flatMap((rows, day) =>
    [...rowsBy(rows.map(hourOf))].flatMap(([hour, alike]) =>
      alike.map((index, turn) => ({ day, row: rows[index], bottom: hour + (turn * hours) / alike.length, height: hours / alike.length })),
    ),
  );
  /** @type {Series[]} */
  const series = DIRECTIONS.map(({ label, colour, sign }) => ({
    label,
    colour,
    shape: "below",
    values: [...days.values()].map(rows => rows.reduce((sum, row) => sum + Math.max(0, sign * flow[row]), 0)),
    cells: places
      .filter(({ row }) => sign * flow[row] > 0)
      .map(({ day, row, bottom, height }) => [day, bottom, Math.min(24, bottom + height), (sign * flow[row]) / largest]),
  }));
  const x = { ...timeAxis({ date: [...days.keys()] }), margin: DAY / 2 };
  return chart({ x, y: "Hour of the day", range: [0, 24], tick: 6, height: 360, series });
}
