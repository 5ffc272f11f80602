/** A table by its columns, each of numbers or of text. @typedef {Record<string, any[]>} Table */
/** @typedef {Record<string, any>} Row */

/**
 * What Report.cs writes, with its tables unpacked.
 * @typedef {object} Data
 * @property {string} name
 * @property {string} sluice The release.
 * @property {Row} [result] What --json prints, but for the tables.
 * @property {Row} [backtest] A backtest's figures.
 * @property {import("./format.js").Units} units
 * @property {{case: string, text: string, set: string[], series: string[], files: Table}} inputs
 * @property {number} stride Every how many steps are kept.
 * @property {Record<string, Table>} tables
 */

/** @param {string} packed Gzip in base 64. */
export function unzip(packed) {
  const text = atob(packed),
    bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

/** @param {string} packed @returns {Promise<Record<string, Table>>} */
export const unpack = packed => unzip(packed).json();

/** Only a control case has this column. @param {Record<string, Table>} tables */
export const isControl = tables => Boolean(tables.schedule?.discounted_cash);

/** @param {Table} table @returns {Row[]} */
export const rowsOf = table =>
  (Object.values(table)[0] ?? []).map((_, row) => Object.fromEntries(Object.keys(table).map(name => [name, table[name][row]])));

/** @param {Table} table @param {number[]} rows @returns {Table} */
export const take = (table, rows) =>
  Object.fromEntries(Object.entries(table).map(([name, cells]) => [name, rows.map(row => cells[row])]));

/** The rows that have each value, in the order that the values first appear. @template T @param {T[]} cells */
export function rowsBy(cells) {
  /** @type {Map<T, number[]>} */
  const groups = new Map();
  cells.forEach((cell, row) => groups.get(cell)?.push(row) ?? groups.set(cell, [row]));
  return groups;
}

/** A table for each value of a column. @param {Table} table @param {string} column @returns {Map<string, Table>} */
export const split = (table, column) => new Map([...rowsBy(table[column])].map(([key, rows]) => [key, take(table, rows)]));

/** The least and the greatest, leaving out what is missing. @param {(number | null)[]} figures */
export function extent(figures) {
  let low = Infinity,
    high = -Infinity;
  for (const figure of figures) {
    if (figure != null) [low, high] = [Math.min(low, figure), Math.max(high, figure)];
  }
  return [low, high];
}
