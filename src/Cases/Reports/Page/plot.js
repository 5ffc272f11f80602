// Turns what a chart shows into ECharts' options: https://echarts.apache.org/en/option.html
import { dateTicks, tickText, yearsOf } from "./axes.js";
import { isKnown, thinned, widened } from "./points.js";
import { extent } from "./tables.js";

/** @import { Axis } from "./axes.js" */
/** @import { Point } from "./points.js" */

/**
 * @typedef {object} Series
 * @property {string} label
 * @property {string} colour The name of a colour in report.css.
 * @property {(number | null)[]} values
 * @property {"line" | "dashed" | "dots" | "bars" | "band" | "below" | "above"} [shape] The last two fill to the chart's edge.
 * @property {(number | null)[]} [lower] A band's lower edge.
 * @property {number} [opacity] A band's.
 * @property {Cell[]} [cells] Drawn in place of the values, which are then only read.
 */

/** A patch that spans one point of the horizontal axis. @typedef {[index: number, bottom: number, top: number, opacity: number]} Cell */

/**
 * @typedef {object} Plot
 * @property {Axis} x
 * @property {string} y The vertical axis's label.
 * @property {Series[]} series
 * @property {number[]} [range] The vertical range, if not that of the data.
 * @property {number} [tick] Between the vertical ticks, if they are fixed.
 * @property {string} [ground] The colour behind the series.
 * @property {number[]} [dot] A place to mark.
 * @property {number} [height]
 */

// In pixels. The cursor in report.css has the same top and bottom.
const INSET = { left: 64, right: 28, top: 10, bottom: 48 };
const TICK_SPACING = 85;

/** @param {string} name */
const colourOf = name => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/**
 * The options that draw a plot's points from the first to the last.
 * @param {Plot} plot @param {number} first @param {number} last @param {number} width
 */
export function plotOptions({ x, y, series, range, tick, ground, dot }, first, last, width) {
  const places = x.values.slice(first, last + 1);
  /** @param {(number | null)[]} values @returns {Point[]} */
  const pointsOf = (values = []) => places.map((place, i) => [place, values[first + i] ?? null]);
  const hasBars = series.some(one => one.shape === "bars");
  const heights = series.flatMap(one => [one.values, one.lower ?? []]).flatMap(values => extent(values.slice(first, last + 1)));
  return {
    animation: false,
    // The times are already on the case's clock.
    useUTC: true,
    textStyle: { fontFamily: "system-ui, sans-serif" },
    grid: { ...INSET, show: true, borderWidth: 0, backgroundColor: ground ? `${colourOf(ground)}99` : "transparent" },
    xAxis: horizontal(x, places, width, !hasBars),
    yAxis: { ...vertical(y, range, heights.filter(Number.isFinite), hasBars), interval: tick },
    series: [
      ...series.map(one =>
        one.cells
          ? cellOptions(one.colour, one.cells, x, first, last)
          : seriesOptions(one, pointsOf(one.values), pointsOf(one.lower), width),
      ),
      { type: "scatter", data: dot ? [dot] : [], z: 4, itemStyle: { color: colourOf("ink"), opacity: 1 } },
    ],
  };
}

/** @param {Axis} x @param {number[]} places Those in view. @param {number} width @param {boolean} hasGrid */
function horizontal({ label, type, names, leastGap, margin }, places, width, hasGrid) {
  const [low, high] = extent(places);
  const room = margin ?? (low < high ? 0 : (leastGap ?? 1));
  const isTime = type === "time";
  const name = isTime ? `${label} (${yearsOf(low, high)})` : label;
  const formatter = isTime ? dateTicks(low, high) : names ? undefined : tickText(low, high);
  return {
    ...axisOptions(name, hasGrid, { formatter, ...(room > 0 && { showMinLabel: false, showMaxLabel: false }) }),
    type: type ?? "value",
    data: names,
    min: low - room,
    // A time axis labels no tick at its very end.
    max: high + room + (isTime ? 1 : 0),
    minInterval: leastGap ?? (places.every(Number.isInteger) ? 1 : 0),
    splitNumber: Math.max(2, Math.floor(width / TICK_SPACING)),
    nameGap: 32,
  };
}

/** @param {string} label @param {number[] | undefined} range @param {number[]} heights @param {boolean} hasBars */
function vertical(label, range, heights, hasBars) {
  const [low, high] = range ?? extent(heights);
  // A line that only rounding moves is shown as flat.
  const hasZero = hasBars || high - low <= 1e-9 * Math.abs(high);
  const formatter = hasZero ? tickText(Math.min(0, low), Math.max(0, high)) : tickText(low, high);
  return { ...axisOptions(label, true, { formatter }), scale: !hasZero, min: range?.[0], max: range?.[1], nameGap: 48 };
}

/** @param {string} name @param {boolean} hasGrid @param {object} labels */
function axisOptions(name, hasGrid, labels) {
  const text = { color: colourOf("muted") };
  const lineStyle = { color: colourOf("line") };
  return {
    name,
    nameLocation: "middle",
    nameTextStyle: text,
    axisLabel: { ...text, ...labels, hideOverlap: true, margin: 10, textMargin: [0, 5] },
    axisLine: { show: false, onZero: false },
    axisTick: { show: true, lineStyle, alignWithLabel: true },
    splitLine: { show: hasGrid, lineStyle },
  };
}

/**
 * A cell reaches as far as the axis's margin to each side.
 * @param {string} colour @param {Cell[]} cells @param {Axis} x @param {number} first @param {number} last
 */
function cellOptions(colour, cells, { values, margin = 0 }, first, last) {
  const fill = colourOf(colour);
  const shown = cells.filter(([index]) => index >= first && index <= last);

  /** @param {{dataIndex: number}} item @param {{coord: (point: number[]) => number[]}} place */
  function renderItem({ dataIndex }, { coord }) {
    const [index, bottom, top, opacity] = shown[dataIndex];
    const [x, y] = coord([values[index] - margin, top]);
    const [right, below] = coord([values[index] + margin, bottom]);
    return { type: "rect", shape: { x, y, width: right - x, height: below - y }, style: { fill, opacity }, silent: true };
  }
  return { type: "custom", renderItem, progressive: 0, data: shown.map(([index, bottom]) => [values[index], bottom]) };
}

/** @param {Series} series @param {Point[]} points @param {Point[]} lower @param {number} width */
function seriesOptions({ colour, shape = "line", opacity = 0.2 }, points, lower, width) {
  const color = colourOf(colour);
  const fill = { color, type: "line", symbol: "none", lineStyle: { width: 0 } };
  const line = {
    ...fill,
    lineStyle: { width: points.length > 1000 ? 1 : 1.75, type: shape === "dashed" ? [6, 5] : "solid" },
    symbolSize: points.length > 60 ? 3 : 6,
  };
  switch (shape) {
    case "bars":
      return { color, type: "bar", data: points, barGap: "-100%", barCategoryGap: "15%", barMaxWidth: 64, large: true };
    case "band": {
      // One outline, out along the upper edge and back along the lower.
      const outline = [...thinned(points, width, [Math.max]), ...thinned(lower, width, [Math.min]).toReversed()];
      return { ...fill, data: outline.filter(isKnown), areaStyle: { opacity } };
    }
    case "below":
    case "above":
      return { ...fill, data: widened(points), areaStyle: { opacity: 0.6, origin: shape === "below" ? "start" : "end" } };
    case "dots":
      return { ...line, data: points.filter(isKnown), symbol: points.length > 60 ? "none" : "circle" };
    default: {
      const data = thinned(points, width, [Math.min, Math.max]);
      // A value with a gap on both sides makes no line, so it gets a dot.
      const isLone = (/** @type {number} */ i) => isKnown(data[i]) && !isKnown(data[i - 1]) && !isKnown(data[i + 1]);
      return { ...line, data: data.map((value, i) => (isLone(i) ? { value, symbol: "circle" } : value)) };
    }
  }
}
