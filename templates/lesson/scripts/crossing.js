// One count crosses between two clocks, in binary and in Gray code. The circuits are netlists, in which
// a flip-flop always takes the old value of a changing bit. Here the student may give it the new one.

import { Circuit } from "./circuit.js";
import { all, html, judge, one, range } from "./dom.js";
import { mixtures } from "./marking/short-answers.js";
import { digits, listed } from "./marking/wording.js";

/** @typedef {{ before: number, after: number }} Sample The counter's word on each side of an edge. */

/** From here every bit of a 3-bit binary count changes. */
const FIRST_COUNT = 3;
const MOST_ARRIVALS_SHOWN = 8;

/**
 * @param {Element} figure
 * @param {Record<string, import("./circuit.js").Netlist>} circuits
 * @param {number[]} code The Gray code of 3 bits.
 */
export function startCrossing(figure, circuits, code) {
  const makeLanes = () =>
    all(figure, ".lane", HTMLElement).map((element) => {
      const words = element.dataset.register === "src_gray" ? code : range(code.length);
      return new Lane(element, circuits[element.dataset.circuit ?? ""], words);
    });
  let lanes = makeLanes();
  /** @type {Record<string, () => void>} */
  const actions = {
    source: () => lanes.forEach((lane) => lane.pulse({ source: true })),
    destination: () => lanes.forEach((lane) => lane.pulse({ destination: true })),
    both: () => lanes.forEach((lane) => lane.pulse({ source: true, destination: true })),
    restart: () => (lanes = makeLanes()),
  };
  for (const [name, action] of Object.entries(actions))
    one(figure, `[name=${name}]`, HTMLButtonElement).addEventListener("click", action);
}

class Lane {
  /**
   * @param {HTMLElement} element
   * @param {import("./circuit.js").Netlist} netlist
   * @param {number[]} words The word of each count.
   */
  constructor(element, netlist, words) {
    this.element = element;
    this.words = words;
    this.width = Math.log2(words.length);
    this.circuit = new Circuit(netlist);
    /** The nets of the counter, stage 1 and stage 2. */
    this.registers = ["", "_sync1", "_sync2"].map((stage) =>
      range(this.width).map((bit) =>
        this.circuit.net(`${element.dataset.register}${stage}[${bit}]`),
      ),
    );
    /** @type {Sample[]} What stage 1 and stage 2 hold samples of. */
    this.samples = [];
    /** @type {string[]} */
    this.arrivals = [];
    this.circuit.set([this.circuit.net("src_inc")], 1);
    range(FIRST_COUNT).forEach(() => this.step({ source: true }));
    range(2).forEach(() => this.step({ destination: true }));
    this.record();
  }

  /** @param {{ source?: boolean, destination?: boolean }} clocks */
  pulse(clocks) {
    this.step(clocks);
    if (clocks.destination) this.record();
    else this.show();
  }

  /** @param {{ source?: boolean, destination?: boolean }} clocks */
  step({ source, destination }) {
    const { circuit } = this;
    const [counter, first] = this.registers;
    const before = circuit.get(counter);
    if (destination) circuit.pulse(circuit.net("dst_clk"));
    if (source) circuit.pulse(circuit.net("src_clk"));
    if (!destination) return;
    const after = circuit.get(counter);
    this.samples = [{ before, after }, this.samples[0]];
    // Until the student says otherwise, only the highest changing bit settles on its new value.
    if (after !== before) circuit.set(first, before ^ (1 << Math.floor(Math.log2(before ^ after))));
  }

  /** @returns {{ count: number, isTrue: boolean }} What stage 2 says, and whether the counter was there. */
  arrival() {
    const [word, { before, after }] = [this.circuit.get(this.registers[2]), this.samples[1]];
    return { count: this.words.indexOf(word), isTrue: word === before || word === after };
  }

  record() {
    const { count, isTrue } = this.arrival();
    this.arrivals.push(isTrue ? `${count}` : `${count} ✗`);
    this.show();
  }

  show() {
    const { element, words } = this;
    const { before, after } = this.samples[0];
    all(element, "tr", HTMLElement).forEach((row, stage) => {
      const nets = this.registers[stage];
      const inDoubt = stage === 1 ? before ^ after : 0;
      const bits = nets.map((net, bit) => this.bitBox(net, bit, ((inDoubt >> bit) & 1) === 1));
      one(row, ".bits", HTMLElement).replaceChildren(...bits.reverse());
      one(row, ".count", HTMLElement).textContent =
        `count ${words.indexOf(this.circuit.get(nets))}`;
    });

    const counts = mixtures(before, after)
      .map((word) => words.indexOf(word))
      .sort();
    const change = [before, after].map((word) => digits(word, this.width)).join(" to ");
    one(element, ".outcomes", HTMLElement).textContent =
      before === after
        ? "Stage 1 sampled a steady word."
        : `Stage 1 caught the change from ${change}, and may settle on count ${listed(counts, "or")}.`;

    const { count, isTrue } = this.arrival();
    const sampled = new Set(Object.values(this.samples[1]).map((word) => words.indexOf(word)));
    const verdict = isTrue ? "a true count" : `but the count was ${listed([...sampled], "or")}`;
    judge(
      one(element, "output", HTMLOutputElement),
      isTrue,
      `The destination reads ${count}, ${verdict}.`,
    );
    one(element, ".arrivals", HTMLElement).textContent =
      `Its latest readings: ${this.arrivals.slice(-MOST_ARRIVALS_SHOWN).join(", ")}`;
  }

  /**
   * @param {number} net
   * @param {number} bit
   * @param {boolean} isInDoubt
   * @returns {HTMLElement}
   */
  bitBox(net, bit, isInDoubt) {
    const value = this.circuit.values[net];
    if (!isInDoubt) return html("span", "bit", `${value}`);
    const button = html("button", "bit", `${value}?`);
    button.dataset.bit = `${bit}`;
    button.ariaLabel = `Bit ${bit} of stage 1 settles on ${value}. Make it ${1 - value}`;
    button.addEventListener("click", () => {
      this.circuit.set([net], 1 - value);
      this.show();
      one(this.element, `[data-bit="${bit}"]`, HTMLElement).focus();
    });
    return button;
  }
}
