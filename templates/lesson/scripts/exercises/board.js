// A K-map of 3 or 4 variables, with a ring round each group.

import { range, svg } from "../dom.js";
import { covers, outputAt } from "../marking/products.js";
import { digits } from "../marking/wording.js";

/** @typedef {import("../marking/products.js").Product} Product */

/** None is a variable, F or X in either case. */
export const GROUP_NAMES = [..."pqrstuvwyz"];
/** The labels along a side of the map. A side of two has the first two. */
const SIDE_LABELS = [0b00, 0b01, 0b11, 0b10];
const COLUMN_BITS = 2;
const CELL = 54;
/** How far an open ring reaches past the edge of the map. */
const OVERHANG = 8;
const RING_STYLES = 4;

export class Board {
  /** @param {import("../marking/products.js").BooleanFunction} target */
  constructor(target) {
    const rowBits = target.variables.length - COLUMN_BITS;
    const rowLabels = SIDE_LABELS.slice(0, 1 << rowBits);
    /** The minterms, by row and column. */
    this.grid = rowLabels.map((row) => SIDE_LABELS.map((column) => (row << COLUMN_BITS) | column));
    const [across, down] = [SIDE_LABELS.length * CELL, rowLabels.length * CELL];

    /** @type {SVGElement[]} By minterm. */
    this.squares = [];
    this.grid.forEach((row, y) =>
      row.forEach(
        (minterm, x) => (this.squares[minterm] = square(minterm, outputAt(target, minterm), x, y)),
      ),
    );
    // An inner picture clips what it holds, which opens the rings that wrap round.
    const [x, y, width, height] = [
      -OVERHANG,
      -OVERHANG,
      across + 2 * OVERHANG,
      down + 2 * OVERHANG,
    ];
    this.rings = svg("svg", {
      class: "rings",
      x,
      y,
      width,
      height,
      viewBox: `${x} ${y} ${width} ${height}`,
    });

    const [left, top] = [40, 42];
    const size = { width: left + across + OVERHANG, height: top + down + OVERHANG };
    const label = (/** @type {number} */ x, /** @type {number} */ y, /** @type {string} */ text) =>
      svg("text", { class: "label", x, y }, text);
    this.picture = svg(
      "svg",
      {
        class: "board",
        role: "group",
        "aria-label": "K-map of F",
        ...size,
        viewBox: `${-left} ${-top} ${size.width} ${size.height}`,
      },
      svg("path", { class: "corner", d: "M0 0L-30 -30" }),
      label(-4, -32, target.variables.slice(rowBits).join("")),
      label(-29, -8, target.variables.slice(0, rowBits).join("")),
      ...SIDE_LABELS.map((bits, at) => label((at + 0.5) * CELL, -17, digits(bits, COLUMN_BITS))),
      ...rowLabels.map((bits, at) => label(-21, (at + 0.5) * CELL, digits(bits, rowBits))),
      ...this.grid.flat().map((minterm) => this.squares[minterm]),
      this.rings,
    );
  }

  /**
   * @param {Product[]} groups
   * @param {string[]} names
   */
  ring(groups, names = GROUP_NAMES) {
    this.rings.replaceChildren(...groups.flatMap((group, at) => this.ringParts(group, names[at])));
    this.squares.forEach((element, minterm) => {
      const holders = names.filter((_, at) => at < groups.length && covers(groups[at], minterm));
      element.lastElementChild?.replaceChildren(holders.join(""));
    });
  }

  /**
   * @param {Product} group
   * @param {string} name
   * @returns {SVGElement[]}
   */
  ringParts(group, name) {
    const isIn = this.grid.map((row) => row.map((minterm) => covers(group, minterm)));
    const rows = isIn.map((row) => row.includes(true));
    const style = GROUP_NAMES.indexOf(name) % RING_STYLES;
    // Rings that share an edge must not hide each other.
    const inset = 2 + 1.75 * style;
    return extents(rows).flatMap(([top, bottom]) =>
      extents(isIn[rows.indexOf(true)]).map(([left, right]) =>
        svg("rect", {
          class: `group-${style}`,
          x: left * CELL + inset,
          y: top * CELL + inset,
          width: (right - left) * CELL - 2 * inset,
          height: (bottom - top) * CELL - 2 * inset,
          rx: 12 - inset,
        }),
      ),
    );
  }
}

/**
 * @param {boolean[]} isIn For each square along a side.
 * @returns {[from: number, to: number][]} A group that wraps has two, which run off the ends.
 */
function extents(isIn) {
  const inside = range(isIn.length).filter((at) => isIn[at]);
  const [first, last] = [inside[0], inside[inside.length - 1]];
  if (last - first + 1 === inside.length) return [[first, last + 1]];
  return [
    [-1, 1],
    [last, last + 2],
  ];
}

/**
 * @param {number} minterm
 * @param {string} output
 * @param {number} column
 * @param {number} row
 * @returns {SVGElement} Its last child is for the names of its groups.
 */
function square(minterm, output, column, row) {
  const transform = `translate(${column * CELL} ${row * CELL})`;
  return svg(
    "g",
    {
      class: "cell",
      transform,
      role: "img",
      "data-minterm": minterm,
      "aria-label": `m${minterm} is ${output}`,
    },
    svg("rect", { width: CELL, height: CELL }),
    svg("text", { class: "minterm", x: 16, y: 15 }, `${minterm}`),
    svg("text", { class: `output-${output}`, x: 30, y: 26 }, output),
    svg("text", { class: "holders", x: CELL / 2, y: 39 }),
  );
}
