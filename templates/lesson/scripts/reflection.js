// The code grows in two steps for each bit: the list is mirrored, and then gets its new top bit.

import { html, one, range } from "./dom.js";
import { digits } from "./marking/wording.js";
import { reveal } from "./scroll.js";

/**
 * @param {Element} section
 * @param {number[][]} codes The codes of 1 bit, 2 bits and so on.
 */
export function startReflection(section, codes) {
  const [back, next, restart] = ["back", "next", "restart"].map((name) =>
    one(section, `[name=${name}]`, HTMLButtonElement),
  );
  const last = 2 * (codes.length - 1);
  let step = 0;
  const go = (/** @type {number} */ to) => {
    step = Math.max(0, Math.min(to, last));
    const [width, isMirroring] = [1 + Math.ceil(step / 2), step % 2 === 1];
    const lists = codes
      .slice(0, width)
      .map((words, at) => list(words, isMirroring && at === width - 1));
    one(section, ".lists", HTMLElement).replaceChildren(numbers(1 << width), ...lists);
    reveal(lists[width - 1]);
    one(section, "output", HTMLOutputElement).textContent = narration(width, isMirroring);
    back.ariaDisabled = restart.ariaDisabled = `${step === 0}`;
    next.ariaDisabled = `${step === last}`;
  };
  back.addEventListener("click", () => go(step - 1));
  next.addEventListener("click", () => go(step + 1));
  restart.addEventListener("click", () => go(0));
  addEventListener("beforeprint", () => go(last));
  go(Math.min(3, last - 1));
}

/**
 * @param {number} width
 * @param {boolean} isMirroring
 * @returns {string}
 */
function narration(width, isMirroring) {
  const half = 1 << (width - 1);
  if (width === 1) return "The code of one bit is 0, 1.";
  if (isMirroring) return `Write the ${half} words again below the mirror, in reverse order.`;
  return "Put 0 before the old words and 1 before the reflected ones.";
}

/**
 * @param {number} length
 * @returns {HTMLElement} The numbers that the words beside them stand for.
 */
function numbers(length) {
  const items = range(length).map((number) => html("li", "", `${number}`));
  return html("div", "numbers", html("h3", "", "No."), html("ol", "", ...items));
}

/**
 * @param {number[]} words
 * @param {boolean} hidesTopBit
 * @returns {HTMLElement}
 */
function list(words, hidesTopBit) {
  const width = Math.log2(words.length);
  const items = words.map((word, at) => {
    const bits = digits(word, width);
    const isReflected = width > 1 && at >= words.length / 2;
    const top = html("b", "", hidesTopBit ? " " : bits[0]);
    return html("li", isReflected ? "reflected" : "", top, bits.slice(1));
  });
  const title = html("h3", "", width === 1 ? "1 bit" : `${width} bits`);
  return html("div", "", title, html("ol", "", ...items));
}
