import { timeAxis } from "./axes.js";
import { chooser, el, show } from "./dom.js";
import { split, take } from "./tables.js";

/** @import { Child } from "./dom.js" */
/** @import { Data, Table } from "./tables.js" */

// Two weeks of hours fit a chart. Beyond about a thousand steps, daily cycles blur into a block.
const PERIOD_STEPS = 336,
  CROWDED_STEPS = 1000;

/** A table with one row for each step, if the result has any by step. @param {Record<string, Table>} tables */
export const horizonOf = ({ schedule, levels }) => schedule ?? (levels && [...split(levels, "reservoir").values()][0]);

/**
 * Cards of the whole horizon or, if that is long, of a period that the reader chooses.
 * @param {Data} data @param {(part: Data) => Child[]} cardsOf
 */
export function byPeriod(data, cardsOf) {
  const horizon = horizonOf(data.tables),
    last = horizon?.step.length - 1;
  if (!(last > CROWDED_STEPS)) return cardsOf(data);
  const time = timeAxis(horizon),
    cards = el("div", { class: "contents" }),
    count = Math.round(last / PERIOD_STEPS);
  const periods = [
    [0, last],
    ...Array.from({ length: count }, (_, i) => [i * PERIOD_STEPS, i + 1 < count ? (i + 1) * PERIOD_STEPS : last]),
  ];
  const day = (/** @type {number} */ index) => time.text(index).replace(/, .*/, "");
  const names = periods.map(([from, to], i) => (i ? `${day(from)} to ${day(to)}` : "the whole horizon"));
  return [
    el("div", { class: "wide period" }, chooser("Charts by step show", names, draw, horizon.date?.[0].length > 10 ? 1 : 0)),
    cards,
  ];

  /** @param {number} period */
  function draw(period) {
    const [from, to] = periods[period].map(index => horizon.step[index]);
    const within = (/** @type {Table} */ table) =>
      take(
        table,
        [...table.step.keys()].filter(row => table.step[row] >= from && table.step[row] <= to),
      );
    const tables = Object.entries(data.tables).map(([name, table]) => [name, table.step ? within(table) : table]);
    show(cards, cardsOf({ ...data, tables: Object.fromEntries(tables) }));
  }
}
