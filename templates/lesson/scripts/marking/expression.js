// Reads a Boolean expression as people type it. NOT binds most tightly, then AND, XOR and OR.

import { listed } from "./wording.js";

/**
 * @typedef {{ kind: "variable", name: string } | { kind: "constant", value: boolean }} Leaf
 * @typedef {{ kind: "not", operand: Expression }} Negation
 * @typedef {{ kind: "and" | "xor" | "or", operands: Expression[] }} Chain
 * @typedef {Leaf | Negation | Chain} Expression
 * @typedef {{ kind: string, text: string, column: number }} Token
 */

/** @type {[kind: string, spelling: RegExp][]} */
const SPELLINGS = [
  ["space", /^\s+/],
  ["and", /^(and|&&|[&*·⋅∙•.×∧])/i],
  ["xor", /^(xor|[\^⊕⊻])/i],
  ["or", /^(or|\|\||[|+∨])/i],
  ["not", /^(not|[!~¬])/i],
  ["prime", /^(['’‘′ʼ`´]|\u0304|\u0305)/],
  ["open", /^[([{]/],
  ["close", /^[)\]}]/],
  ["constant", /^[01]/],
  ["variable", /^[a-z]/i],
];
/** The `F =` or `F(A, B) =` that may come first. */
const LEFT_SIDE = /^\s*f\s*(\([a-z,\s]*\)\s*)?=/i;
/** From the loosest to the tightest. */
const CHAINS = /** @type {const} */ (["or", "xor", "and"]);
const OPERAND_STARTS = ["variable", "constant", "not", "open"];

export class Slip extends Error {
  /**
   * @param {number} column From 1.
   * @param {string} message
   */
  constructor(column, message) {
    super(message);
    this.column = column;
  }
}

/**
 * @param {string} text
 * @returns {Token[]} The last is of the kind "end".
 */
function tokenise(text) {
  const tokens = [];
  for (let at = LEFT_SIDE.exec(text)?.[0].length ?? 0; at < text.length;) {
    const [rest, column] = [text.slice(at), at + 1];
    const [kind, spelling] = SPELLINGS.find(([, spelling]) => spelling.test(rest)) ?? [];
    const found = spelling?.exec(rest)?.[0];
    if (!kind || !found) throw new Slip(column, `“${[...rest][0]}” means nothing here`);
    if (kind !== "space") tokens.push({ kind, text: found, column });
    at += found.length;
  }
  return [...tokens, { kind: "end", text: "", column: text.trimEnd().length + 1 }];
}

/**
 * @param {string} text
 * @param {string[]} variables In capitals.
 * @returns {Expression}
 * @throws {Slip}
 */
export function parseExpression(text, variables) {
  const tokens = tokenise(text);
  const accept = (/** @type {string} */ kind) => tokens[0].kind === kind && tokens.shift();

  /** @type {(level: number) => Expression} */
  const chain = (level) => {
    const kind = CHAINS.at(level);
    if (!kind) return factor();
    const operands = [chain(level + 1)];
    while (accept(kind) || (kind === "and" && OPERAND_STARTS.includes(tokens[0].kind)))
      operands.push(chain(level + 1));
    return operands.length === 1 ? operands[0] : { kind, operands };
  };

  /** @type {() => Expression} */
  const factor = () => {
    if (accept("not")) return { kind: "not", operand: factor() };
    let operand = atom();
    while (accept("prime")) operand = { kind: "not", operand };
    return operand;
  };

  /** @type {() => Expression} */
  const atom = () => {
    const { kind, text, column } = tokens[0];
    if (accept("constant")) return { kind: "constant", value: text === "1" };
    if (accept("variable")) {
      if (variables.includes(text.toUpperCase()))
        return { kind: "variable", name: text.toUpperCase() };
      throw new Slip(column, `there is no variable ${text}, only ${listed(variables)}`);
    }
    if (accept("open")) {
      const inside = chain(0);
      if (accept("close")) return inside;
      throw new Slip(column, "this bracket is never closed");
    }
    if (kind === "prime") throw new Slip(column, `${text} goes after a variable, as in A'`);
    throw new Slip(
      column,
      `a variable is missing ${kind === "end" ? "at the end" : `before “${text}”`}`,
    );
  };

  const whole = chain(0);
  if (!accept("end")) throw new Slip(tokens[0].column, "this bracket was never opened");
  return whole;
}

/**
 * @param {Expression} expression
 * @param {Record<string, boolean>} inputs
 * @returns {boolean}
 */
export function evaluate(expression, inputs) {
  if (expression.kind === "constant") return expression.value;
  if (expression.kind === "variable") return inputs[expression.name];
  if (expression.kind === "not") return !evaluate(expression.operand, inputs);
  const { kind, operands } = expression;
  const ones = operands.filter((operand) => evaluate(operand, inputs)).length;
  return { and: ones === operands.length, xor: ones % 2 === 1, or: ones > 0 }[kind];
}

/**
 * @param {Expression} expression
 * @param {Record<string, boolean>} [inputs] To write in place of the variables.
 * @returns {string} In the lesson's notation, with brackets wherever XOR meets OR.
 */
export function expressionText(expression, inputs) {
  if (expression.kind === "constant") return `${Number(expression.value)}`;
  if (expression.kind === "variable")
    return inputs ? `${Number(inputs[expression.name])}` : expression.name;
  const inner = (/** @type {Expression} */ operand) => {
    const isBare =
      !("operands" in operand) || (operand.kind === "and" && expression.kind !== "not");
    const text = expressionText(operand, inputs);
    return isBare ? text : `(${text})`;
  };
  if (expression.kind === "not") return `${inner(expression.operand)}'`;
  return expression.operands.map(inner).join({ and: "·", xor: " ⊕ ", or: " + " }[expression.kind]);
}
