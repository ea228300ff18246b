// The working that takes a function to its minimal sum of products.

import { html, one } from "../dom.js";
import { functionText } from "../marking/functions.js";
import { minimalSums, onesOnlyIn } from "../marking/minimise.js";
import { literalsOf, mintermsOf, sumText } from "../marking/products.js";
import { listed, listedMinterms } from "../marking/wording.js";
import { Board, GROUP_NAMES } from "./board.js";

/** @typedef {import("../marking/products.js").BooleanFunction} BooleanFunction */

/** It has the four corners, an overlap, a don't-care that helps and one that does not. */
const WORKED_EXAMPLE = {
  variables: [..."ABCD"],
  ones: [0, 2, 5, 7, 8, 10, 11, 15],
  dontCares: [4, 13],
};

/**
 * @param {string} text
 * @returns {HTMLElement}
 */
export function equationLine(text) {
  return html("span", "equation", text);
}

/**
 * @param {BooleanFunction} target
 * @returns {HTMLElement[]}
 */
export function solutionOf(target) {
  const { variables } = target;
  const [found, ...rivals] = minimalSums(target);
  const isEssential = (/** @type {typeof found[0]} */ group) =>
    Number(onesOnlyIn(target, group).length > 0);
  const sum = found.toSorted((a, b) => isEssential(b) - isEssential(a));
  const board = new Board(target);
  board.ring(sum);
  const steps = sum.map((group, at) => {
    const own = onesOnlyIn(target, group);
    const why =
      own.length > 0
        ? `It is essential, as the only prime group with m${own[0]}.`
        : "It is not essential, but rings what is left.";
    const steady = literalsOf(group, variables).map(
      ({ name, isPlain }) => `${name} stays ${Number(isPlain)}`,
    );
    const squares = listedMinterms(mintermsOf(group, variables));
    const product = html("code", "", sumText([group], variables));
    return html(
      "li",
      "",
      html("b", "", GROUP_NAMES[at]),
      ` holds ${squares}. ${why} In it ${listed(steady)}, which gives `,
      product,
      ".",
    );
  });
  const line = (/** @type {typeof sum} */ groups) =>
    equationLine(`F = ${sumText(groups, variables)}`);
  const others = rivals.length > 0 ? ["Just as minimal:", ...rivals.map(line)] : [];
  const text = html("div", "", html("ul", "reasons", ...steps), line(sum), ...others);
  return [html("div", "beside", html("div", "", board.picture), text)];
}

/** @param {import("./exercise.js").QuestionSetter} setter */
export function showWorkedMap(setter) {
  const place = one(document, "[data-example=grouping] .working", HTMLElement);
  place.append(equationLine(functionText(WORKED_EXAMPLE)), ...solutionOf(WORKED_EXAMPLE));
  setter.keys.set(
    place,
    minimalSums(WORKED_EXAMPLE).map((sum) => sumText(sum, WORKED_EXAMPLE.variables)),
  );
}
