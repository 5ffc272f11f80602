import { decimalsFor, fixed, number } from "./format.js";

/** @import { Table } from "./tables.js" */

/**
 * A horizontal axis.
 * @typedef {object} Axis
 * @property {string} label
 * @property {number[]} values In rising order.
 * @property {(index: number) => string} text Names one point.
 * @property {(low: number, high: number, most: number) => [number, string][]} [ticks] At most so many places, with their labels.
 * @property {number} [margin] Room on either side.
 * @property {boolean} [logarithmic]
 */

const HOUR = 3600,
  DAY = 24 * HOUR,
  MONDAY = 4 * DAY;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** @param {string} label @param {number[]} values @returns {Axis} */
export const numberAxis = (label, values) => ({ label, values, text: index => `${label}: ${number(values[index])}` });

/** One place for each name. @param {string} label @param {string[]} names @returns {Axis} */
export const nameAxis = (label, names) => ({
  label,
  values: names.map((_, index) => index),
  text: index => names[index],
  margin: 0.6,
  ticks: (low, high, most) =>
    names.flatMap((name, index) =>
      index >= low && index <= high && index % Math.ceil((high - low) / most) === 0
        ? [/** @type {[number, string]} */ ([index, name])]
        : [],
    ),
});

/**
 * A table's dates as the case's own clocks show them, whatever the reader's zone; or else its steps.
 * @param {Table} table @returns {Axis}
 */
export function timeAxis({ step, date }) {
  if (!date) return { label: "Step", values: step, text: index => `Step ${number(step[index])}` };
  // The hour that a clock repeats is squeezed in after the first.
  let last = -Infinity;
  const values = date.map(text => (last = Math.max(last + 1, Date.parse(`${`${text}T00:00`.slice(0, 16)}Z`) / 1000)));
  const hasTime = date[0]?.length > 10;
  return {
    label: hasTime ? "Local date and time" : "Date",
    values,
    text: index => dateText(date[index]),
    ticks: (low, high, most) => dateTicks(low, high, most, hasTime),
  };
}

/** An ISO month, date or time as people write it. Anything else stays as it is. @param {string} iso */
export function dateText(iso) {
  const [, year, month, day, time, offset] = /^(\d{4})-(\d\d)(?:-(\d\d))?(?:T(\d\d:\d\d):[\d.]+(.*))?$/.exec(iso) ?? [];
  return !year
    ? iso
    : `${day ? `${Number(day)} ` : ""}${MONTHS[Number(month) - 1]} ${year}${time ? `, ${time} (UTC${offset.replace("Z", "")})` : ""}`;
}

/** Labels for evenly spaced ticks, in thousands, millions or billions if they are that large. @param {number[]} ticks */
export function tickTexts(ticks) {
  const largest = Math.max(...ticks.map(Math.abs)),
    gap = Math.abs(ticks[1] - ticks[0]) || largest;
  const fits = (/** @type {number} */ size) => largest >= Math.max(size, 1e5) && gap >= size / 20;
  const [unit, suffix] = fits(1e9) ? [1e9, "bn"] : fits(1e6) ? [1e6, "m"] : fits(1e3) ? [1e3, "k"] : [1, ""];
  const first = decimalsFor((gap / unit) * 1.001, 1),
    scaled = (gap / unit) * 10 ** first;
  const decimals = Math.abs(scaled - Math.round(scaled)) < 0.01 ? first : first + 1;
  return ticks.map(tick => (tick === 0 ? "0" : fixed(tick / unit, decimals) + suffix));
}

/** @param {number} low @param {number} high @param {number} most @param {boolean} hasTime @returns {[number, string][]} */
function dateTicks(low, high, most, hasTime) {
  const least = (high - low) / most,
    iso = (/** @type {number} */ time) => new Date(1000 * time).toISOString();
  const gap = [...(hasTime ? [HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR] : []), DAY, 2 * DAY, 3 * DAY, 7 * DAY, 14 * DAY].find(
    size => size >= least,
  );
  /** @type {[number, string][]} */
  const ticks = [];
  if (gap) {
    for (let time = MONDAY + Math.ceil((low - MONDAY) / gap) * gap; time <= high; time += gap) {
      const day = dateText(iso(time).slice(0, 10));
      ticks.push([time, time % DAY ? iso(time).slice(11, 16) : ticks.length ? day.slice(0, -5) : day]);
    }
    return ticks;
  }
  const months = [1, 2, 3, 4, 6].find(count => count * 30.5 * DAY >= least) ?? 12 * Math.ceil(least / (365 * DAY));
  for (let month = 0, time = low; time <= high; month += months) {
    time = Date.UTC(new Date(1000 * low).getUTCFullYear(), month) / 1000;
    if (time >= low && time <= high) ticks.push([time, months < 12 ? dateText(iso(time).slice(0, 7)) : iso(time).slice(0, 4)]);
  }
  return ticks;
}
