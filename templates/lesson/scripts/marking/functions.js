// Draws functions that are worth minimising.

import { minimalSums } from "./minimise.js";
import { allMinterms, compareCosts, costOf, covers, sumText } from "./products.js";

/** @typedef {import("./products.js").BooleanFunction} BooleanFunction */

/**
 * @param {import("./random.js").Random} random
 * @param {string} level "three", "four" or "dont-cares".
 * @returns {BooleanFunction & { keys: string[] }}
 */
export function drawFunction(random, level) {
  const variables = [...(level === "three" ? "ABC" : "ABCD")];
  for (;;) {
    const minterms = random.shuffled(allMinterms(variables));
    const take = (/** @type {number} */ count) => minterms.splice(0, count).sort((a, b) => a - b);
    const ones = take(level === "three" ? 3 + random.below(4) : 5 + random.below(6));
    const dontCares = take(level === "dont-cares" ? 2 + random.below(3) : 0);
    const target = { variables, ones, dontCares };
    if (isInstructive(target))
      return { ...target, keys: minimalSums(target).map((sum) => sumText(sum, variables)) };
  }
}

/**
 * It needs a few groups, none of them a lone square. Of any don't-cares, some help and some do not.
 * @param {BooleanFunction} target
 * @returns {boolean}
 */
function isInstructive(target) {
  const [sum] = minimalSums(target);
  const hasLoneSquare = sum.some((group) => costOf([group]).literals === target.variables.length);
  if (sum.length < 2 || sum.length > 4 || hasLoneSquare) return false;
  if (target.dontCares.length === 0) return true;
  const [without] = minimalSums({ ...target, dontCares: [] });
  const isOneLeft = target.dontCares.some((at) => !sum.some((group) => covers(group, at)));
  return isOneLeft && compareCosts(costOf(sum), costOf(without)) < 0;
}

/**
 * @param {BooleanFunction} target
 * @returns {string}
 */
export function functionText({ variables, ones, dontCares }) {
  const rest = dontCares.length > 0 ? ` + d(${dontCares.join(", ")})` : "";
  return `F(${variables.join(", ")}) = Σm(${ones.join(", ")})${rest}`;
}
