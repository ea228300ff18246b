// The code as a walk, on a K-map and on a hypercube.

import { one, range, svg } from "./dom.js";
import { reveal } from "./scroll.js";

/**
 * @typedef {import("./code.js").Code} Code
 * @typedef {[x: number, y: number]} Point
 * @typedef {{ labels: string[] }} Axis
 * @typedef {{ rows: Axis, columns: Axis, cells: { minterm: number }[][] }} Kmap
 * @typedef {object} Ground
 * @property {SVGSVGElement} picture
 * @property {Point[]} points Where each word is.
 * @property {SVGElement[]} background
 * @property {(word: number) => string} label
 */

const SQUARE = 56;
/** Where each bit moves a corner of the cube. */
const DIRECTIONS = [
  [110, 0],
  [0, 110],
  [52, -44],
  [235, 28],
  [26, 225],
  [450, 60],
];

/**
 * @param {Element} section
 * @param {Code} code
 * @param {Kmap} kmap
 */
export function startWalk(section, code, kmap) {
  const slider = one(section, "[name=step]", HTMLInputElement);
  const grounds = [
    mapGround(one(section, ".map", SVGSVGElement), kmap),
    cubeGround(one(section, ".cube", SVGSVGElement), code),
  ];
  const update = () => {
    const walked = range(slider.valueAsNumber + 1).map((at) => code.words[at % code.words.length]);
    grounds.forEach((ground) => drawWalk(ground, walked));
    const [word, before] = walked.toReversed();
    one(section, "output", HTMLOutputElement).textContent =
      `Step ${slider.value} is ${code.bits(word)}, or minterm m${word}.` +
      (before === undefined ? "" : ` Bit ${Math.log2(word ^ before)} flipped.`);
  };
  for (const [name, by] of Object.entries({ back: -1, next: 1 })) {
    one(section, `[name=${name}]`, HTMLButtonElement).addEventListener("click", () => {
      slider.stepUp(by);
      update();
    });
  }
  slider.addEventListener("input", update);
  update();
}

/**
 * @param {SVGSVGElement} picture
 * @param {Kmap} kmap
 * @returns {Ground}
 */
function mapGround(picture, { rows, columns, cells }) {
  const middle = (/** @type {number} */ at) => (at + 0.5) * SQUARE;
  /** @type {Point[]} */
  const points = [];
  cells.forEach((row, y) =>
    row.forEach(({ minterm }, x) => (points[minterm] = [middle(x), middle(y)])),
  );
  const size = { width: SQUARE, height: SQUARE };
  const background = [
    ...points.map(([x, y]) =>
      svg("rect", { class: "square", x: x - SQUARE / 2, y: y - SQUARE / 2, ...size }),
    ),
    ...columns.labels.map((label, at) =>
      svg("text", { class: "axis", x: middle(at), y: -14 }, label),
    ),
    ...rows.labels.map((label, at) => svg("text", { class: "axis", x: -20, y: middle(at) }, label)),
  ];
  const [width, height] = [columns, rows].map(({ labels }) => labels.length * SQUARE);
  frame(picture, [-40, -30, width + 44, height + 34]);
  return { picture, points, background, label: (word) => `m${word}` };
}

/**
 * @param {SVGSVGElement} picture
 * @param {Code} code
 * @returns {Ground}
 */
function cubeGround(picture, code) {
  const along = (/** @type {number} */ word, /** @type {number} */ axis) =>
    DIRECTIONS.reduce((sum, direction, bit) => sum + ((word >> bit) & 1) * direction[axis], 0);
  const words = range(code.words.length);
  const points = words.map((word) => /** @type {Point} */ ([along(word, 0), along(word, 1)]));
  const background = words.flatMap((word) =>
    range(code.width)
      .filter((bit) => (word >> bit) & 1)
      .map((bit) =>
        svg("path", { class: "edge", d: `M${points[word]}L${points[word ^ (1 << bit)]}` }),
      ),
  );
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const top = Math.min(...ys) - 16;
  frame(picture, [-32, top, Math.max(...xs) + 64, Math.max(...ys) + 16 - top]);
  return { picture, points, background, label: (word) => code.bits(word) };
}

/**
 * @param {SVGSVGElement} picture
 * @param {number[]} box
 */
function frame(picture, box) {
  picture.setAttribute("viewBox", box.join(" "));
  picture.style.maxWidth = `${1.15 * box[2]}px`;
}

/**
 * @param {Ground} ground
 * @param {number[]} walked
 */
function drawWalk({ picture, points, background, label }, walked) {
  const stops = points.map(([x, y], word) => {
    const state = word === walked.at(-1) ? "current" : walked.includes(word) ? "visited" : "";
    const width = 10 + 7.3 * label(word).length;
    return svg(
      "g",
      { class: `stop ${state}`, transform: `translate(${x} ${y})` },
      svg("rect", { x: -width / 2, y: -10, width, height: 20, rx: 10 }),
      svg("text", {}, label(word)),
    );
  });
  const trail = svg("path", {
    class: "trail",
    d: `M${walked.map((word) => points[word]).join("L")}`,
  });
  picture.replaceChildren(...background, trail, ...stops);
  reveal(one(picture, ".current", SVGElement));
}
