import { decimalsFor, fixed, number } from "./format.js";

/** @import { Table } from "./tables.js" */

/**
 * A horizontal axis.
 * @typedef {object} Axis
 * @property {string} label
 * @property {number[]} values In rising order.
 * @property {(index: number) => string} text Names one point.
 * @property {"time" | "log" | "category"} [type] If it is not of plain numbers. Times are in milliseconds.
 * @property {string[]} [names] The categories.
 * @property {number} [leastGap] Between ticks.
 * @property {number} [margin] Room on either side.
 */

const MINUTE = 60_000;
export const DAY = 1440 * MINUTE;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** @param {string} label @param {number[]} values @returns {Axis} */
export const numberAxis = (label, values) => ({ label, values, text: index => `${label}: ${number(values[index])}` });

/** One place for each name. @param {string} label @param {string[]} names @returns {Axis} */
export const nameAxis = (label, names) => ({
  label,
  values: names.map((_, index) => index),
  text: index => names[index],
  type: "category",
  names,
  margin: 0,
});

/**
 * A table's dates as the case's own clocks show them, whatever the reader's zone; or else its steps.
 * @param {Table} table @returns {Axis}
 */
export function timeAxis({ step, date }) {
  if (!date) return { label: "Step", values: step, text: index => `Step ${number(step[index])}` };
  // The hour that a clock repeats is squeezed in after the first.
  let last = -Infinity;
  const values = date.map(text => (last = Math.max(last + 1, Date.parse(`${`${text}T00:00`.slice(0, 16)}Z`))));
  const hasTime = date[0]?.length > 10;
  return {
    label: hasTime ? "Local date and time" : "Date",
    values,
    text: index => dateText(date[index]),
    type: "time",
    leastGap: hasTime ? MINUTE : DAY,
  };
}

/** An ISO month, date or time as people write it. Anything else stays as it is. @param {string} iso */
export function dateText(iso) {
  const [, year, month, day, time, offset] = /^(\d{4})-(\d\d)(?:-(\d\d))?(?:T(\d\d:\d\d):[\d.]+(.*))?$/.exec(iso) ?? [];
  return !year
    ? iso
    : `${day ? `${Number(day)} ` : ""}${MONTHS[Number(month) - 1]} ${year}${time ? `, ${time} (UTC${offset.replace("Z", "")})` : ""}`;
}

/** ECharts' templates for the ticks between two times: days within a quarter, else months. @param {number} low @param {number} high */
export function dateTicks(low, high) {
  const day = "{d} {MMM}";
  return high - low < 92 * DAY ? { year: day, month: day, day } : { year: "{yyyy}", month: "{MMM}", day };
}

/** @param {number[]} times */
export const yearsOf = (...times) => [...new Set(times.map(time => new Date(time).getUTCFullYear()))].join(" to ");

/** Labels the ticks of a range, in thousands, millions or billions if they are that large. @param {number} low @param {number} high */
export function tickText(low, high) {
  const largest = Math.max(-low, high);
  const fits = (/** @type {number} */ size) => largest >= Math.max(size, 1e5) && high - low >= size / 4;
  const [unit, suffix] = fits(1e9) ? [1e9, "bn"] : fits(1e6) ? [1e6, "m"] : fits(1e3) ? [1e3, "k"] : [1, ""];
  const decimals = decimalsFor((high - low || largest || 1) / unit, 3);
  return (/** @type {number} */ tick) => (tick === 0 ? "0" : fixed(tick / unit, decimals).replace(/\.0*$|(\.\d*?)0+$/, "$1") + suffix);
}
