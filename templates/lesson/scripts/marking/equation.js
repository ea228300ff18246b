// Marks a typed equation: first by its function, and then by its size.

import { firstWaste, markCost } from "./cover.js";
import { evaluate, expressionText, parseExpression, Slip } from "./expression.js";
import { minimalSums } from "./minimise.js";
import { allMinterms, costOf, costText, enclosing, outputAt } from "./products.js";
import { counted } from "./wording.js";

/**
 * @typedef {import("./expression.js").Expression} Expression
 * @typedef {import("./products.js").BooleanFunction} BooleanFunction
 * @typedef {import("./wording.js").Mark} Mark
 */

/**
 * @param {BooleanFunction} target
 * @param {string} typed
 * @returns {Mark & { column?: number }} A slip has its column.
 */
export function markEquation(target, typed) {
  if (typed.trim() === "") return { grade: "unread", text: "Type an equation, such as A'B + C." };
  try {
    const expression = parseExpression(typed, target.variables);
    return markFailingRow(target, expression) ?? markSize(target, expression);
  } catch (slip) {
    if (!(slip instanceof Slip)) throw slip;
    return {
      grade: "unread",
      text: `Column ${slip.column}: ${slip.message}.`,
      column: slip.column,
    };
  }
}

/**
 * @param {number} minterm
 * @param {string[]} variables
 * @returns {Record<string, boolean>}
 */
function inputsAt(minterm, variables) {
  const top = variables.length - 1;
  return Object.fromEntries(
    variables.map((name, at) => [name, ((minterm >> (top - at)) & 1) === 1]),
  );
}

/**
 * @param {BooleanFunction} target
 * @param {Expression} expression
 * @returns {Mark | undefined}
 */
function markFailingRow(target, expression) {
  const { variables } = target;
  const given = (/** @type {number} */ at) =>
    `${Number(evaluate(expression, inputsAt(at, variables)))}`;
  const failing = allMinterms(variables).filter(
    (at) => !["X", given(at)].includes(outputAt(target, at)),
  );
  if (failing.length === 0) return undefined;
  const [row] = failing;
  const inputs = inputsAt(row, variables);
  const values = variables.map((name) => `${name} = ${Number(inputs[name])}`).join(", ");
  const text =
    `Not yet: ${expressionText(expression)} is wrong in ${counted(failing.length, "row")}. ` +
    `At m${row}, where ${values}, it gives ${expressionText(expression, inputs)} = ${given(row)}, ` +
    `but F is ${outputAt(target, row)}.`;
  return { grade: "wrong", text };
}

/**
 * @param {Expression} expression
 * @param {"and" | "or"} kind
 * @returns {Expression[]} Its operands, however they are bracketed, or else itself.
 */
function flattened(expression, kind) {
  if (expression.kind !== kind) return [expression];
  return expression.operands.flatMap((operand) => flattened(operand, kind));
}

/**
 * @param {Expression} expression
 * @returns {boolean}
 */
function isLiteral(expression) {
  return expression.kind === "not" ? isLiteral(expression.operand) : !("operands" in expression);
}

/**
 * @param {BooleanFunction} target
 * @param {Expression} expression It gives that function.
 * @returns {Mark}
 */
function markSize(target, expression) {
  const { variables } = target;
  const terms = flattened(expression, "or");
  const factors = terms.flatMap((term) => flattened(term, "and"));
  if (!factors.every(isLiteral)) {
    const text =
      "That is the right function, and may make a good circuit, but it is not a sum of products. " +
      `Write it as one: the minimal sum has ${costText(costOf(minimalSums(target)[0]))}.`;
    return { grade: "partly", text };
  }
  const groups = terms
    .map((term) => allMinterms(variables).filter((at) => evaluate(term, inputsAt(at, variables))))
    .filter((minterms) => minterms.length > 0)
    .map((minterms) => enclosing(minterms, variables));
  const hasIdleFactor = costOf(groups).literals < factors.length;
  const advice = hasIdleFactor
    ? "One product has a constant in it, or the same variable twice."
    : (firstWaste(target, groups) ?? "Try other groups, and begin with the essential ones.");
  return markCost(target, { products: terms.length, literals: factors.length }, advice);
}
