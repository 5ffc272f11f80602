import { dateText, nameAxis, timeAxis } from "./axes.js";
import { bars } from "./bars.js";
import { chart } from "./chart.js";
import { card, el, wideCard } from "./dom.js";
import { flowCard } from "./flows.js";
import { decimalsFor, fixed, unitsOf, words } from "./format.js";
import { figureTile } from "./headline.js";
import { sortable } from "./sortable.js";
import { rowsOf } from "./tables.js";

/** @import { Series } from "./plot.js" */
/** @import { Data, Row } from "./tables.js" */
/** @typedef {(amount: number) => string} Money */

const BASELINE_COLOURS = ["amber", "teal", "violet", "rose"];

/** What a store earned as it walked through its history. @param {Data} data @param {Row} figures */
export function backtestCards(data, figures) {
  const decimals = decimalsFor(Math.max(Math.abs(figures.earned), Math.abs(figures.perfect_foresight)), 5);
  /** @type {Money} */
  const money = amount => fixed(amount, decimals);
  return [
    earnedCard(data, figures, money),
    monthCard(data, money),
    baselineCard(data, figures, money),
    cumulativeCard(data),
    flowCard(data),
  ];
}

/** Shares that differ by half a point matter here. @param {number} share */
const shareText = share => `${fixed(100 * share, 1)}%`;

/** @param {number} index */
const baselineColour = index => BASELINE_COLOURS[index % BASELINE_COLOURS.length];

/** @param {Data} data @param {Row} figures @param {Money} money */
function earnedCard({ units, tables }, { earned, predicted, perfect_foresight: foresight, share_captured: share, note }, money) {
  const unit = units.money ? ` ${units.money}` : "";
  const amount = (/** @type {number} */ figure) => el("b", {}, money(figure) + unit);
  const best = rowsOf(tables.baselines).reduce((most, row) => (row.earned > most.earned ? row : most));
  return el(
    "section",
    { class: "card wide headline", "aria-label": "Earnings" },
    el(
      "dl",
      { class: "tiles" },
      figureTile("Earned", money(earned), unit, "by this policy"),
      figureTile("Predicted", money(predicted), unit, earned > 0 ? `${shareText(predicted / earned)} of what was earned` : ""),
      figureTile("Perfect foresight", money(foresight), unit, "knowing every price"),
      share !== null && figureTile("Share captured", shareText(share), "", "of perfect foresight"),
    ),
    el(
      "p",
      {},
      "The policy earned ",
      amount(Math.abs(earned - best.earned)),
      ` ${earned >= best.earned ? "more" : "less"} than the best simple rule, which was "${words(best.baseline)}". `,
      "Each decision used only what was known by then. Money is discounted to the start.",
    ),
    note && el("p", { class: "note" }, note),
  );
}

/** @param {Data} data @param {Money} money */
function monthCard({ tables: { months }, units }, money) {
  const amounts = Object.keys(months).filter(key => key !== "month");
  return card(
    "Predicted and earned",
    "By month. Each stretch was predicted just before it began.",
    chart({
      x: nameAxis("Month", months.month.map(dateText)),
      y: `Earnings (${unitsOf(units).money})`,
      series: [
        { label: "Earned", colour: "blue", shape: "bars", values: months.earned },
        { label: "Predicted", colour: "amber", shape: "dots", values: months.predicted },
        { label: "Perfect foresight", colour: "muted", shape: "dots", values: months.perfect_foresight },
      ],
    }),
    el(
      "details",
      {},
      el("summary", {}, "As a table"),
      sortable(
        "Months",
        [
          { key: "month", title: "Month", cell: row => dateText(row.month) },
          ...amounts.map(key => ({ key, title: words(key), cell: (/** @type {Row} */ row) => money(row[key]) })),
        ],
        rowsOf(months),
      ),
    ),
  );
}

/** @param {Data} data @param {Row} figures @param {Money} money */
function baselineCard({ tables, units }, { earned, perfect_foresight: foresight }, money) {
  /** @param {string} label @param {number} amount @param {string} colour */
  const bar = (label, amount, colour) => ({
    label,
    colour,
    from: 0,
    to: amount,
    text: foresight > 0 ? `${money(amount)} (${shareText(amount / foresight)})` : money(amount),
  });
  const rows = [
    bar("Perfect foresight", foresight, "muted"),
    bar("This policy", earned, "blue"),
    ...rowsOf(tables.baselines).map((row, index) => bar(words(row.baseline), row.earned, baselineColour(index))),
  ];
  return card(
    "Baselines",
    `What each way of operating earned (${unitsOf(units).money}), and its share of perfect foresight.`,
    bars(rows.toSorted((a, b) => b.to - a.to)),
    el(
      "p",
      { class: "caption" },
      "The simple rules see no price before they act. They plan on yesterday's prices, on the mean of the last seven days, " +
        "or once, on the prices expected at the start (intrinsic).",
    ),
  );
}

/** @param {Data} data */
function cumulativeCard({ tables: { cumulative, baselines }, units }) {
  /** @type {Series[]} */
  const series = [
    { label: "Perfect foresight", colour: "muted", shape: "dashed", values: cumulative.foresight },
    ...baselines.baseline.map((name, index) => ({ label: words(name), colour: baselineColour(index), values: cumulative[name] })),
    { label: "This policy", colour: "blue", values: cumulative.earned },
  ];
  return wideCard(
    "Cumulative earnings",
    "The cash before each day. What is in store counts only once it is sold.",
    chart({ x: timeAxis(cumulative), y: `Earnings (${unitsOf(units).money})`, height: 340, series }),
  );
}
