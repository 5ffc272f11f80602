/** @type {Intl.NumberFormat[]} */
const formats = [];

/** A number with thousands separators and a true minus sign. @param {number} figure @param {number} decimals */
export const fixed = (figure, decimals) =>
  (formats[decimals] ??= new Intl.NumberFormat("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals }))
    .format(figure)
    .replace(/^-(?=[0.,]*$)/, "")
    .replace("-", "−");

/** The decimals that show so many digits of a figure. @param {number} figure @param {number} digits */
export const decimalsFor = (figure, digits) =>
  figure ? Math.min(10, Math.max(0, digits - 1 - Math.floor(Math.log10(Math.abs(figure))))) : 0;

/**
 * The decimals worth showing of an estimate: two digits of its error, or up to seven of itself.
 * @param {number} value @param {number} error
 */
export function decimalsOf(value, error) {
  const most = decimalsFor(value, 7),
    isRound = Number(value.toFixed(2)) === Number(value.toFixed(most));
  return Math.min(most, error > 0 ? decimalsFor(error, 2) : isRound ? 2 : most);
}

/** @param {number} size @param {string} noun */
export const count = (size, noun) => `${number(size)} ${noun}${size === 1 ? "" : "s"}`;

/** At least so many digits, or a whole number as it is. @param {number | null | undefined} figure */
export const number = (figure, digits = 5) =>
  figure == null ? "–" : fixed(figure, Number.isInteger(figure) ? 0 : decimalsFor(figure, digits));

/** @param {number} share */
export const percent = share => (Math.abs(share) < 5e-6 ? "0%" : `${fixed(100 * share, decimalsFor(100 * share, 2))}%`);

/** A snake_case name as words. @param {string} name */
export const words = name => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");

/** @typedef {{money?: string, volume?: string, energy?: string, series: Record<string, string>}} Units */

/** What labels an axis. A case that names no units gets their kinds. @param {Units} units */
export function unitsOf({ money, volume }) {
  const price = money && volume ? `${money}/${volume}` : `${money ?? "money"} per ${volume ?? "unit"}`;
  return { money: money ?? "money", volume: volume ?? "units", price, flow: `${volume ?? "units"} per step` };
}
