// A schematic that runs: its inputs can be flipped, its clocks pulsed, and its wires show their values.

import { Circuit } from "./circuit.js";
import { all, html, one } from "./dom.js";
import { drawWaveform } from "./waveform.js";

/** @typedef {import("./circuit.js").Port} Port */

const PIXELS_PER_MOMENT = 18;
/** These start high, so that the first pulse of a clock does something. */
const ENABLES = ["en", "src_inc"];

export class LiveSchematic {
  /**
   * @param {Element} figure
   * @param {import("./circuit.js").Netlist} netlist
   */
  constructor(figure, netlist) {
    this.figure = figure;
    this.circuit = new Circuit(netlist);
    /** @type {number[][]} The values of the nets at each moment so far. */
    this.history = [];
    /** @type {{ name: string, net: number, button: HTMLElement, symbol: SVGElement }[]} */
    this.switches = [];

    for (const {
      name,
      nets: [net],
    } of netlist.clocks) {
      const { button } = this.addControl(net, `Pulse ${name}`, () => this.pulse(net));
      button.className = "primary";
      button.textContent = `Pulse ${name}`;
    }
    for (const { name, net } of netlist.inputs.flatMap(bitsOf)) {
      this.switches.push({ name, net, ...this.addControl(net, name, () => this.flip(net)) });
      this.circuit.set([net], Number(ENABLES.includes(name)));
    }
    this.history.push([...this.circuit.values]);
    this.show();
    new ResizeObserver(() => this.show()).observe(one(figure, ".controls", HTMLElement));
  }

  /**
   * Makes a button, and the input's own symbol, do `action`.
   * @param {number} net
   * @param {string} name
   * @param {() => void} action
   * @returns {{ button: HTMLElement, symbol: SVGElement }}
   */
  addControl(net, name, action) {
    const button = html("button", "");
    const symbol = one(this.figure, `:is(.input, .clock)[data-net="${net}"]`, SVGElement);
    one(this.figure, ".controls", HTMLElement).append(button);
    Object.assign(symbol, { role: "button", tabIndex: 0, ariaLabel: name });
    [button, symbol].forEach((control) => control.addEventListener("click", action));
    symbol.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      action();
    });
    return { button, symbol };
  }

  /** @param {number} net */
  flip(net) {
    this.circuit.set([net], 1 - this.circuit.values[net]);
    this.history.push([...this.circuit.values]);
    this.show();
  }

  /** @param {number} clock */
  pulse(clock) {
    this.circuit.pulse(clock);
    this.history.push(this.circuit.values.with(clock, 1), [...this.circuit.values]);
    this.show();
  }

  show() {
    const { values, netlist } = this.circuit;
    for (const part of all(this.figure, "[data-net]", SVGElement)) {
      part.dataset.value = `${values[Number(part.dataset.net)]}`;
      const digit = part.querySelector(".value");
      if (digit) digit.textContent = part.classList.contains("clock") ? "↑" : part.dataset.value;
    }
    for (const { name, net, button, symbol } of this.switches) {
      button.textContent = `${name}=${values[net]}`;
      button.ariaPressed = symbol.ariaPressed = `${values[net] === 1}`;
    }
    const ports = [...netlist.inputs, ...innerRegisters(netlist), ...netlist.outputs];
    const buses = ports.filter(({ nets }) => nets.length > 1);
    one(this.figure, "output", HTMLOutputElement).textContent = buses
      .map(
        ({ name, nets }) =>
          `${name}\u00a0=\u00a0${nets
            .map((net) => values[net])
            .reverse()
            .join("")}`,
      )
      .join(", ");

    const picture = one(this.figure, ".waveform", SVGSVGElement);
    const span = Math.ceil((picture.clientWidth + 1) / PIXELS_PER_MOMENT);
    const recent = this.history.slice(-span);
    const bits = [...netlist.clocks, ...ports].flatMap(bitsOf);
    /** @type {import("./waveform.js").Signal[]} */
    const signals = bits.map(({ name, net }) => ({
      name,
      levels: recent.map((then, time) => [time, then[net]]),
    }));
    drawWaveform(picture, signals, { span, end: recent.length });
  }
}

/**
 * @param {import("./circuit.js").Netlist} netlist
 * @returns {Port[]} The registers of several bits that are not outputs, such as a synchroniser's stages.
 */
function innerRegisters({ flip_flops, outputs }) {
  /** @type {Record<string, number[]>} */
  const registers = {};
  for (const { name, net } of flip_flops) {
    const [, register, bit] = /^(.*)\[(\d+)\]$/.exec(name) ?? [];
    if (register) (registers[register] ??= [])[Number(bit)] = net;
  }
  return Object.entries(registers)
    .map(([name, nets]) => ({ name, nets }))
    .filter(({ name }) => !outputs.some((port) => port.name === name));
}

/**
 * @param {Port} port
 * @returns {{ name: string, net: number }[]} From the most significant.
 */
function bitsOf({ name, nets }) {
  return nets
    .map((net, bit) => ({ name: nets.length > 1 ? `${name}[${bit}]` : name, net }))
    .reverse();
}
