// Evaluates a netlist that graysmith exported. The page has no other copy of any circuit's logic.

/**
 * @typedef {{ name: string, nets: number[] }} Port Its nets are least significant first.
 * @typedef {[net: number, level: number]} Condition
 * @typedef {object} FlipFlop
 * @property {string} name
 * @property {number} net
 * @property {number} clock
 * @property {number} data
 * @property {Condition | null} enable
 * @property {[Condition, number][]} resets
 * @property {number} start
 * @typedef {object} Netlist
 * @property {Port[]} clocks
 * @property {Port[]} inputs
 * @property {Port[]} outputs
 * @property {{ net: number, kind: string, inputs: number[] }[]} gates
 * @property {FlipFlop[]} flip_flops
 */

/** @type {Record<string, (pins: number[]) => boolean>} */
const GATES = {
  zero: () => false,
  one: () => true,
  buf: (pins) => pins[0] === 1,
  not: (pins) => pins[0] === 0,
  and: (pins) => !pins.includes(0),
  nand: (pins) => pins.includes(0),
  or: (pins) => pins.includes(1),
  nor: (pins) => !pins.includes(1),
  xor: (pins) => pins.filter(Boolean).length % 2 === 1,
  xnor: (pins) => pins.filter(Boolean).length % 2 === 0,
  mux: (pins) => pins[1 + pins[0]] === 1,
};

export class Circuit {
  /** @param {Netlist} netlist */
  constructor(netlist) {
    this.netlist = netlist;
    /** @type {number[]} The 0 or 1 on each net. */
    this.values = [];
    for (const net of [...netlist.clocks, ...netlist.inputs].flatMap((port) => port.nets)) {
      this.values[net] = 0;
    }
    for (const { net, start } of netlist.flip_flops) this.values[net] = start;
    this.#settle();
  }

  /**
   * @param {string} name Of a flip-flop, or of an input of one bit.
   * @returns {number}
   */
  net(name) {
    const { clocks, inputs, flip_flops } = this.netlist;
    const found = [...clocks, ...inputs, ...flip_flops].find((it) => it.name === name);
    if (!found) throw new RangeError(`there is no net ${name}`);
    return "net" in found ? found.net : found.nets[0];
  }

  /**
   * @param {number[]} nets
   * @returns {number} The word on them.
   */
  get(nets) {
    return nets.reduce((word, net, bit) => word | (this.values[net] << bit), 0);
  }

  /**
   * @param {number[]} nets Inputs or flip-flops.
   * @param {number} word
   */
  set(nets, word) {
    nets.forEach((net, bit) => (this.values[net] = (word >> bit) & 1));
    this.#settle();
  }

  /** @param {number} clock The net that rises and falls. */
  pulse(clock) {
    const before = [...this.values];
    const acts = (/** @type {Condition} */ [net, level]) => before[net] === level;
    for (const cell of this.netlist.flip_flops.filter((cell) => cell.clock === clock)) {
      const reset = cell.resets.find(([condition]) => acts(condition));
      if (reset) this.values[cell.net] = reset[1];
      else if (!cell.enable || acts(cell.enable)) this.values[cell.net] = before[cell.data];
    }
    this.#settle();
  }

  #settle() {
    for (const { net, kind, inputs } of this.netlist.gates) {
      this.values[net] = Number(GATES[kind](inputs.map((input) => this.values[input])));
    }
  }
}
