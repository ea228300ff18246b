// A way of counting, as a pair of tables.

import { Circuit } from "./circuit.js";
import { range } from "./dom.js";
import { digits } from "./marking/wording.js";

export class Code {
  /**
   * @param {number[]} words The word of each count.
   * @param {number[]} counts The count of each word.
   */
  constructor(words, counts) {
    this.words = words;
    this.counts = counts;
    this.width = Math.log2(words.length);
  }

  /**
   * @param {number} word
   * @returns {string}
   */
  bits(word) {
    return digits(word, this.width);
  }

  /**
   * @param {number} word
   * @param {number} count
   * @returns {number} How far the word is from the count, the shorter way round.
   */
  error(word, count) {
    const distance = Math.abs(this.counts[word] - count);
    return Math.min(distance, this.words.length - distance);
  }
}

/**
 * @param {import("./circuit.js").Netlist} converter
 * @returns {number[]} Its output for each input.
 */
export function tabulate(converter) {
  const circuit = new Circuit(converter);
  const [input, output] = [converter.inputs[0].nets, converter.outputs[0].nets];
  return range(1 << input.length).map((word) => {
    circuit.set(input, word);
    return circuit.get(output);
  });
}
