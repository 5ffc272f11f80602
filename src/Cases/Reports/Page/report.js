import { timeAxis } from "./axes.js";
import { backtestCards } from "./backtest.js";
import { checkCards } from "./check.js";
import { controlCards } from "./control.js";
import { el } from "./dom.js";
import { count } from "./format.js";
import { headline } from "./headline.js";
import { inputsCard, methodCard } from "./inputs.js";
import { byPeriod, horizonOf } from "./period.js";
import { reservoirCards } from "./reservoirs.js";
import { storageCards } from "./storage.js";
import { campaignCards, comparisonCards } from "./study.js";
import { isControl, unpack } from "./tables.js";

/** @import { Child } from "./dom.js" */
/** @import { Data, Row } from "./tables.js" */

/** A whole report. @param {Omit<Data, "tables"> & {packed: string}} written */
export async function report(written) {
  const data = { ...written, tables: await unpack(written.packed) };
  return el("article", {}, el("header", {}, el("h1", {}, data.name), el("p", { class: "caption" }, subtitle(data))), reportBody(data));
}

/** A report without its title. @param {Data} data @param {(member: number) => string} [linkTo] The address of a campaign's member. */
export function reportBody(data, linkTo) {
  const { stride } = data;
  return el(
    "div",
    {},
    el("div", { class: "cards" }, allCards(data, linkTo), inputsCard(data)),
    el(
      "p",
      { class: "caption colophon" },
      stride > 1 && `The charts show one step in every ${stride}; the CSV tables have them all. `,
      `Drag across a chart to zoom in, and double-click to zoom out. Made by Sluice ${data.sluice}, with charts by Apache ECharts.`,
    ),
  );
}

/** @param {Data} data @param {(member: number) => string} [linkTo] @returns {Child[]} */
function allCards(data, linkTo) {
  const { result, backtest, tables } = data;
  if (backtest) return [...backtestCards(data, backtest), ...checkCards(data)];
  if (!result) return campaignCards(data, linkTo);
  if (tables.comparison) return comparisonCards(data, result);
  return [headline(data, result), ...valuationCards(data, result), ...checkCards(data), methodCard(result)];
}

/** The tables tell what kind of asset it is. @param {Data} data @param {Row} result @returns {Child[]} */
function valuationCards(data, result) {
  const { network, schedule } = data.tables;
  if (network) return byPeriod(data, part => reservoirCards(part, result));
  if (!schedule)
    return [
      el("p", { class: "note wide" }, `The method '${result.method}' only solves for the value, so there is no policy to chart.`),
    ];
  return [
    !result.settings.detail &&
      el("p", { class: "note wide" }, "These charts show means only. Set method.detail=true for quantiles and the rest."),
    ...byPeriod(data, part => (isControl(data.tables) ? controlCards : storageCards)(part, result)),
  ];
}

/** @param {Data} data */
function subtitle({ result, backtest, tables }) {
  if (!result && !backtest) return `A campaign of ${count(tables.campaign.member.length, "valuation")}`;
  if (tables.comparison) return `${count(tables.comparison.method.length, "method")} compared`;
  const table = tables.flows ?? horizonOf(tables),
    last = table?.step.length - 1;
  const time = table?.date && timeAxis(table);
  const kind = result ? `method ${result.method}` : "a backtest that walks forward";
  return [time && `${time.text(0)} to ${time.text(last)}`, table && count(table.step[last], "step"), kind]
    .filter(Boolean)
    .join(" · ");
}
