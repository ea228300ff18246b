// The shaft encoder. Positions are in sectors, and bit 0 is the outer track.

import { all, judge, one, range, svg } from "./dom.js";
import { counted } from "./marking/wording.js";

/** @typedef {import("./code.js").Code} Code */

const [HUB, RIM] = [28, 104];
const NOTCHES_PER_SECTOR = 10;

/**
 * @param {Element} section
 * @param {Record<string, Code>} codes
 */
export function startDisc(section, codes) {
  const angle = one(section, "[name=angle]", HTMLInputElement);
  const tilt = one(section, "[name=tilt]", HTMLInputElement);
  const wheels = all(section, ".wheel", HTMLElement).map(
    (element) => new Wheel(element, codes[element.dataset.code ?? ""]),
  );
  const update = () => {
    wheels.forEach((wheel) =>
      wheel.show(notchPosition(angle.valueAsNumber), tilt.valueAsNumber / 100),
    );
  };
  [angle, tilt].forEach((slider) => slider.addEventListener("input", update));
  update();
}

/**
 * @param {number} notch
 * @returns {number}
 */
function notchPosition(notch) {
  return (notch + 0.5) / NOTCHES_PER_SECTOR;
}

class Wheel {
  /**
   * @param {Element} element
   * @param {Code} code
   */
  constructor(element, code) {
    this.element = element;
    this.code = code;
    const sectors = code.words.flatMap((word, at) =>
      range(code.width).map((bit) => {
        const [outer, inner] = [this.radius(bit), this.radius(bit + 1)];
        const d =
          `M${this.point(at, outer)}A${outer} ${outer} 0 0 1 ${this.point(at + 1, outer)}` +
          `L${this.point(at + 1, inner)}A${inner} ${inner} 0 0 0 ${this.point(at, inner)}Z`;
        return svg("path", { d, class: (word >> bit) & 1 ? "sector dark" : "sector" });
      }),
    );
    this.disc = svg("g", {}, ...sectors);
  }

  /**
   * @param {number} track
   * @returns {number} The radius of its outer edge.
   */
  radius(track) {
    return RIM - (track * (RIM - HUB)) / this.code.width;
  }

  /**
   * @param {number} position
   * @param {number} radius
   * @returns {[number, number]}
   */
  point(position, radius) {
    const turn = (2 * Math.PI * position) / this.code.words.length;
    return [radius * Math.sin(turn), -radius * Math.cos(turn)];
  }

  /**
   * @param {number} position
   * @param {number} tilt How far the innermost sensor is ahead of the outermost.
   */
  show(position, tilt) {
    const { code } = this;
    const offsets = range(code.width).map((bit) => (tilt * bit) / (code.width - 1));
    const read = (/** @type {number} */ at) => {
      const under = offsets.map(
        (offset) => code.words[Math.floor(at + offset) % code.words.length],
      );
      return under.reduce((word, seen, bit) => word | (seen & (1 << bit)), 0);
    };
    const sensors = offsets.map((offset, bit) => this.point(offset, this.radius(bit + 0.5)));
    this.disc.setAttribute("transform", `rotate(${(-360 * position) / code.words.length})`);
    one(this.element, ".tracks", SVGSVGElement).replaceChildren(
      this.disc,
      svg("path", { class: "sensors", d: `M0 -114L${sensors.join("L")}` }),
      ...sensors.map(([cx, cy]) => svg("circle", { class: "sensor", cx, cy, r: 3.5 })),
    );

    const [word, sector] = [read(position), Math.floor(position)];
    const reading = `In sector ${sector} the sensors read ${code.bits(word)}, the word for ${code.counts[word]}`;
    const error = code.error(word, sector);
    const verdict = error === 0 ? "." : error === 1 ? ": next door." : `: off by ${error}.`;
    judge(one(this.element, "output", HTMLOutputElement), error <= 1, reading + verdict);

    const turn = range(code.words.length * NOTCHES_PER_SECTOR).map(notchPosition);
    const worst = Math.max(...turn.map((at) => code.error(read(at), Math.floor(at))));
    one(this.element, ".worst", HTMLElement).textContent =
      `The worst error in a whole turn is ${counted(worst, "sector")}.`;
    this.chart(
      turn.map((at) => code.counts[read(at)]),
      position,
    );
  }

  /**
   * @param {number[]} readings The count that is read at each notch.
   * @param {number} position
   */
  chart(readings, position) {
    const sectors = this.code.words.length;
    const x = (/** @type {number} */ share) => 24 + 290 * share;
    const y = (/** @type {number} */ count) => 88 - (80 * count) / (sectors - 1);
    const steps = readings.map((count, at) => `V${y(count)}H${x((at + 1) / readings.length)}`);
    one(this.element, ".chart", SVGSVGElement).replaceChildren(
      svg("path", { class: "frame", d: "M24 4V92H314" }),
      svg("text", { x: 20, y: 12, "text-anchor": "end" }, `${sectors - 1}`),
      svg("text", { x: 20, y: 92, "text-anchor": "end" }, "0"),
      svg("text", { x: 169, y: 105, "text-anchor": "middle" }, "the reading through one turn"),
      svg("path", { class: "cursor", d: `M${x(position / sectors)} 4V92` }),
      svg("path", { class: "reading", d: `M24 ${y(readings[0])}${steps.join("")}` }),
    );
  }
}
