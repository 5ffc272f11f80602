import { tickTexts } from "./axes.js";
import { el, show } from "./dom.js";
import { number } from "./format.js";
import { extent } from "./tables.js";
import { uPlot } from "./uplot.js";

/** @import { Axis } from "./axes.js" */

/**
 * @typedef {object} Series
 * @property {string} label
 * @property {string} colour The name of a colour in report.css.
 * @property {(number | null)[]} values
 * @property {"line" | "dashed" | "dots" | "bars" | "band" | "area"} [shape] An area is only named here, and painted by the chart's owner.
 * @property {(number | null)[]} [lower] A band's lower edge.
 * @property {number} [opacity] A band's.
 */

/**
 * @typedef {object} Canvas
 * @property {CanvasRenderingContext2D} pen
 * @property {(value: number) => number} x Where a value lies, in the canvas's pixels.
 * @property {(value: number) => number} y
 * @property {(name: string) => string} colour
 */

/**
 * @typedef {object} Plot
 * @property {Axis} x
 * @property {string} y The vertical axis's label.
 * @property {Series[]} series
 * @property {number[]} [range] The vertical range, if not that of the data.
 * @property {(canvas: Canvas) => void} [paint] Paints under the series.
 * @property {number} [height]
 */

const FONT = "12px system-ui, sans-serif";
const darkMode = matchMedia("(prefers-color-scheme: dark)");

/** A chart. The pointer or the arrow keys read it, a drag zooms in, and a double click or Escape zooms out. @param {Plot} plot */
export function chart(plot) {
  const { x, series, height = 270 } = plot,
    columns = series.flatMap(one => (one.lower ? [one.values, one.lower] : [one.values]));
  const label = `${plot.y} against ${x.label}. The arrow keys read its values.`;
  const area = el("div", {
    class: "plot",
    style: { height: `${height}px` },
    role: "img",
    "aria-label": label,
    tabindex: 0,
    onkeydown: press,
  });
  const tip = el("div", { class: "tip", role: "status" });
  /** @type {any} */
  let drawn;

  // It is drawn once it has a width, and let go once it leaves the page.
  new ResizeObserver(
    ([
      {
        contentRect: { width },
      },
    ]) => (width > 0 && drawn ? drawn.setSize({ width, height }) : redraw()),
  ).observe(area);
  area.addEventListener("blur", () => show(tip));
  return el("figure", {}, area, tip, series.length > 1 && el("figcaption", {}, series.map(key)));

  function redraw() {
    drawn?.destroy();
    drawn =
      (area.clientWidth > 0 &&
        new uPlot({ ...options(plot, columns), width: area.clientWidth, height }, [x.values, ...columns], area)) ||
      undefined;
    if (!drawn) return darkMode.removeEventListener("change", redraw);
    drawn.hooks.setCursor = [read];
    darkMode.addEventListener("change", redraw);
  }

  function read() {
    const { idx: index, left } = drawn.cursor;
    if (index == null || left < 0) return show(tip);
    tip.classList.toggle("left", left > drawn.over.clientWidth / 2);
    show(
      tip,
      el("b", {}, x.text(index)),
      series
        .filter(one => one.values[index] != null)
        .map(one => el("div", {}, key(one), `${one.lower ? `${number(one.lower[index])} to ` : ""}${number(one.values[index])}`)),
    );
  }

  /** @param {KeyboardEvent} event */
  function press(event) {
    const [first, last] = drawn.series[0].idxs,
      now = drawn.cursor.idx ?? first - 1,
      leap = Math.ceil((last - first) / 20);
    const next = { ArrowLeft: now - 1, ArrowRight: now + 1, PageUp: now - leap, PageDown: now + leap, Home: first, End: last }[
      event.key
    ];
    if (event.key === "Escape") drawn.setData(drawn.data);
    if (next === undefined) return;
    event.preventDefault();
    drawn.setCursor({ left: Math.max(0, drawn.valToPos(x.values[Math.max(first, Math.min(last, next))], "x")), top: 0 });
  }
}

/** A series' mark and name. @param {Omit<Series, "values">} series */
export const key = ({ label, colour, shape = "line", opacity = shape === "band" ? 0.2 : 1 }) =>
  el(
    "span",
    { class: "key" },
    el("i", { class: shape, style: { color: `var(--${colour})`, opacity: `${Math.min(1, 1.5 * opacity)}` } }),
    label,
  );

/** uPlot's settings for a plot. @param {Plot} plot @param {(number | null)[][]} columns */
function options({ x, y, series, range, paint }, columns) {
  const style = getComputedStyle(document.documentElement),
    colour = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`);
  const lines = { stroke: colour("line"), width: 1 };
  const axis = { stroke: colour("muted"), font: FONT, labelFont: FONT, labelSize: 20, grid: lines, ticks: { ...lines, size: 5 } };
  const hasBars = series.some(one => one.shape === "bars"),
    [first, last] = extent(x.values),
    margin = x.margin ?? (first < last ? 0 : 1);
  const ticks = (/** @type {any} */ u) => x.ticks?.(u.scales.x.min, u.scales.x.max, Math.max(2, Math.floor((u.width - 70) / 76))) ?? [];
  const isWhole = x.values.every(Number.isInteger);

  /** @param {unknown} _ @param {number | null} low @param {number | null} high */
  function vertical(_, low, high) {
    if (low === null || high === null || (low === 0 && high === 0)) return [0, 1];
    if (hasBars) [low, high] = [Math.min(0, low), Math.max(0, high)];
    const room = 0.06 * (high - low > 1e-9 * Math.abs(high) ? high - low : Math.abs(high) || 1);
    return [low >= 0 && low < room ? 0 : low - room, high + room];
  }

  /** @param {any} u */
  function underlay(u) {
    u.ctx.save();
    u.ctx.beginPath();
    u.ctx.rect(u.bbox.left, u.bbox.top, u.bbox.width, u.bbox.height);
    u.ctx.clip();
    paint?.({ pen: u.ctx, x: value => u.valToPos(value, "x", true), y: value => u.valToPos(value, "y", true), colour });
    u.ctx.restore();
  }

  return {
    legend: { show: false },
    padding: [10, 28, 0, 0],
    cursor: { y: false, points: { show: false } },
    hooks: { drawAxes: [underlay] },
    scales: {
      x: {
        time: false,
        distr: x.logarithmic ? 3 : 1,
        range: (/** @type {unknown} */ _, /** @type {number} */ low, /** @type {number} */ high) =>
          low <= first && high >= last ? [first - margin, last + margin] : [low, high],
      },
      y: { range: range ? () => range : vertical },
    },
    axes: [
      {
        ...axis,
        label: x.label,
        size: 28,
        space: 64,
        grid: { ...lines, show: !hasBars },
        ...(x.ticks
          ? {
              splits: (/** @type {any} */ u) => ticks(u).map(tick => tick[0]),
              values: (/** @type {any} */ u) => ticks(u).map(tick => tick[1]),
            }
          : {
              ...(isWhole &&
                !x.logarithmic && { incrs: Array.from({ length: 45 }, (_, i) => [1, 2, 5][i % 3] * 10 ** Math.floor(i / 3)) }),
              values: (/** @type {unknown} */ _, /** @type {number[]} */ at) =>
                x.logarithmic ? at.map(tick => tick && number(tick)) : tickTexts(at),
            }),
      },
      {
        ...axis,
        label: y,
        space: 36,
        values: (/** @type {unknown} */ _, /** @type {number[]} */ at) => tickTexts(at),
        size: (/** @type {unknown} */ _, /** @type {string[] | null} */ texts) =>
          16 + 7 * Math.max(3, ...(texts ?? []).map(text => text.length)),
      },
    ],
    series: [
      {},
      ...series.flatMap(one =>
        Array(one.lower ? 2 : 1)
          .fill(0)
          .map(() => stroke(one, colour(one.colour), x.values.length)),
      ),
    ],
    bands: series
      .filter(one => one.lower)
      .map(one => {
        const upper = 1 + columns.indexOf(one.values);
        return { series: [upper, upper + 1], fill: colour(one.colour) + Math.round(255 * (one.opacity ?? 0.2)).toString(16) };
      }),
  };
}

/** @param {Series} series @param {string} colour @param {number} points */
function stroke({ shape = "line", values }, colour, points) {
  // A value with a gap on both sides makes no line, so it gets a dot.
  const lone = [...values.keys()].filter(i => values[i] !== null && values[i - 1] == null && values[i + 1] == null);
  const line = {
    stroke: colour,
    width: points > 1000 ? 1 : 1.75,
    points: { show: false, filter: lone, size: points > 60 ? 3 : 6, fill: colour },
  };
  return {
    line,
    dashed: { ...line, dash: [6, 5] },
    dots: { ...line, spanGaps: true, points: { ...line.points, show: points <= 60, filter: null } },
    bars: { fill: colour, width: 0, points: { show: false }, paths: uPlot.paths.bars({ size: [0.85, 64] }) },
    band: { stroke: "transparent", points: { show: false } },
    area: { paths: () => null, points: { show: false } },
  }[shape];
}
