import { svg } from "./dom.js";
import { rowsBy } from "./tables.js";

/** @import { Table } from "./tables.js" */

const BOX = { width: 116, height: 32 },
  CELL = { width: 148, height: 44 },
  LONGEST_NAME = 15;

/**
 * The reservoirs as a tree that flows from left to right. Its elements of class `node` are in the table's order.
 * @param {Table} network @param {(index: number) => void} chosen
 */
export function networkMap({ reservoir: names, to }, chosen) {
  const upstream = rowsBy(to),
    rows = names.map(() => 0),
    depths = names.map(() => 0);
  let sources = 0;

  /**
   * Gives each source a row, and every other reservoir the middle of its tributaries' rows.
   * @param {string} name @param {number} depth @returns {number}
   */
  function place(name, depth) {
    const above = (upstream.get(name) ?? []).map(i => (rows[i] = place(names[i], (depths[i] = depth + 1))));
    return above.length ? (above[0] + above[above.length - 1]) / 2 : sources++;
  }
  const seaRow = place("", 0),
    deepest = Math.max(...depths);
  const corner = (/** @type {number} */ i) => [4 + CELL.width * (deepest - (depths[i] ?? 0)), 4 + CELL.height * (rows[i] ?? seaRow)];

  const rivers = names.map((_, i) => {
    const [[x0, y0], [x1, y1]] = [corner(i), corner(names.indexOf(to[i]))],
      middle = (x0 + BOX.width + x1) / 2,
      half = BOX.height / 2;
    return svg("path", {
      d: `M${x0 + BOX.width},${y0 + half} C${middle},${y0 + half} ${middle},${y1 + half} ${x1 - 6},${y1 + half} H${x1} m-6,-4 l6,4 l-6,4`,
    });
  });
  const nodes = names.map((name, i) =>
    svg(
      "g",
      { class: "node", transform: `translate(${corner(i)})`, onclick: () => chosen(i) },
      svg("title", {}, name),
      svg("rect", { ...BOX, rx: 7 }),
      svg("text", { x: BOX.width / 2, y: 21 }, name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name),
    ),
  );
  const [x, y] = corner(-1),
    width = x + 48,
    height = CELL.height * sources;
  const label = names.map((name, i) => `${name} flows ${to[i] ? `to ${to[i]}` : "out"}`).join("; ");
  return svg(
    "svg",
    {
      class: "network",
      role: "img",
      "aria-label": label,
      viewBox: `0 0 ${width} ${height}`,
      style: { maxWidth: `${width}px`, minWidth: `${0.7 * width}px` },
    },
    rivers,
    nodes,
    svg("text", { x: x + 20, y: y + 21 }, "out"),
  );
}
