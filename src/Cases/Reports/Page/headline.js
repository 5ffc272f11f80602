import { key } from "./chart.js";
import { el } from "./dom.js";
import { decimalsOf, fixed, percent } from "./format.js";
import { isControl } from "./tables.js";

/** @import { Data, Row } from "./tables.js" */

/** Shows amounts of money to the precision of a result's value. @param {Row} result */
export const moneyOf = result => (/** @type {number} */ amount) => fixed(amount, decimalsOf(result.value, result.standard_error));

/** One of the figures that a report opens with. @param {string} label @param {string} figure @param {string} unit @param {string} remark */
export const figureTile = (label, figure, unit, remark) =>
  el("div", {}, el("dt", {}, label), el("dd", { class: "figure" }, figure, el("small", {}, unit)), el("dd", {}, remark));

/** The value, its bracket and its split, in figures and in words. @param {Data} data @param {Row} result */
export function headline({ units, tables }, result) {
  const { value, standard_error: error, upper_bound: bound, upper_bound_standard_error: boundError, intrinsic } = result;
  const money = moneyOf(result),
    unit = units.money ? ` ${units.money}` : "";
  const amount = (/** @type {number} */ figure) => el("b", {}, money(figure) + unit);
  const extrinsic = value - intrinsic,
    gap = Math.max(0, bound - value),
    isZero = (/** @type {number} */ figure) => money(figure) === money(0);
  const share = (/** @type {number} */ part) => (value ? `${percent(part / Math.abs(value))} of the value` : "");
  const isSplit = intrinsic !== null && intrinsic >= 0 && extrinsic >= 0 && value > 0;

  /** @param {string} label @param {number} figure @param {string} remark */
  const tile = (label, figure, remark) => figureTile(label, money(figure), unit, remark);
  const parts = [
    { label: "Intrinsic", colour: "blue", size: intrinsic },
    { label: "Extrinsic", colour: "teal", size: extrinsic },
    ...(bound === null ? [] : [{ label: "The most that a better policy could add", colour: "amber", size: gap }]),
  ];

  return el(
    "section",
    { class: "card wide headline", "aria-label": "Value" },
    el(
      "dl",
      { class: "tiles" },
      tile("Value", value, error > 0 ? `± ${money(error)} standard error` : "no sampling error"),
      bound !== null &&
        tile(
          "Upper bound",
          bound,
          `${boundError > 0 ? `± ${money(boundError)}, ` : ""}gap ${value ? percent(gap / Math.abs(value)) : money(gap)}`,
        ),
      intrinsic !== null && [
        tile("Intrinsic", intrinsic, isSplit ? share(intrinsic) : ""),
        tile("Extrinsic", extrinsic, isSplit ? share(extrinsic) : ""),
      ],
    ),
    isSplit && [
      el(
        "div",
        { class: "split" },
        parts.map(({ colour, size }) => el("i", { style: { flexGrow: `${(1000 * size) / value}`, color: `var(--${colour})` } })),
      ),
      el(
        "div",
        { class: "keys" },
        parts.map(part => key({ ...part, shape: "bars" })),
      ),
    ],
    el("p", {}, "The asset is expected to earn ", amount(value), ", discounted to the start. ", bracket()),
    intrinsic !== null && el("p", {}, split()),
    result.notes.map((/** @type {string} */ note) => el("p", { class: "note" }, note)),
  );

  function bracket() {
    if (bound === null) return [];
    if (isZero(gap)) return ["No way of operating it can expect more."];
    return [
      "No way of operating it can expect more than ",
      amount(bound),
      ", so this policy leaves at most ",
      amount(gap),
      ` on the table${error > 0 || boundError > 0 ? ", up to sampling error" : ""}.`,
    ];
  }

  function split() {
    if (isZero(extrinsic)) return ["All of it is intrinsic: the best fixed schedule earns as much at expected prices."];
    // A control case's factors may be weather or demand, which no trade locks in.
    if (isControl(tables)) {
      return [
        "If every factor followed its mean, the best schedule would earn ",
        amount(intrinsic),
        ". That is the intrinsic value. Under uncertainty this policy earns ",
        amount(Math.abs(extrinsic)),
        ` ${extrinsic > 0 ? "more" : "less"}, which is the extrinsic value.`,
      ];
    }
    return [
      "The best fixed schedule earns ",
      amount(intrinsic),
      " at expected prices. That is the intrinsic value, which can be locked in today where those prices trade forward. ",
      ...(extrinsic > 0
        ? [
            "The other ",
            amount(extrinsic),
            " is extrinsic: it comes from changing the schedule as prices move, and varies with how they do.",
          ]
        : [
            "This policy earns ",
            amount(-extrinsic),
            " less than that. Uncertainty may be costly here, or the policy may need more paths or nodes.",
          ]),
    ];
  }
}
