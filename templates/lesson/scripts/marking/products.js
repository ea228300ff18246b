// Products of literals, which are the groups of a K-map.

import { range } from "../dom.js";
import { counted } from "./wording.js";

/**
 * @typedef {object} Product Each field has a bit for each variable, and the first is the highest.
 * @property {number} care The variables that appear.
 * @property {number} value Those that appear plain.
 * @typedef {object} BooleanFunction
 * @property {string[]} variables
 * @property {number[]} ones
 * @property {number[]} dontCares
 * @typedef {{ products: number, literals: number }} Cost
 */

/**
 * @param {string[]} variables
 * @returns {number[]}
 */
export function allMinterms(variables) {
  return range(1 << variables.length);
}

/**
 * @param {BooleanFunction} target
 * @param {number} minterm
 * @returns {"0" | "1" | "X"}
 */
export function outputAt({ ones, dontCares }, minterm) {
  return ones.includes(minterm) ? "1" : dontCares.includes(minterm) ? "X" : "0";
}

/**
 * @param {Product} product
 * @param {number} minterm
 * @returns {boolean}
 */
export function covers({ care, value }, minterm) {
  return (minterm & care) === value;
}

/**
 * @param {Product} outer
 * @param {Product} inner
 * @returns {boolean}
 */
export function contains(outer, inner) {
  return (outer.care & ~inner.care) === 0 && covers(outer, inner.value);
}

/**
 * @param {Product} product
 * @param {string[]} variables
 * @returns {number[]}
 */
export function mintermsOf(product, variables) {
  return allMinterms(variables).filter((minterm) => covers(product, minterm));
}

/**
 * @param {number[]} minterms At least one.
 * @param {string[]} variables
 * @returns {Product} The smallest group that has them all.
 */
export function enclosing(minterms, variables) {
  const varying = minterms.reduce((bits, minterm) => bits | (minterm ^ minterms[0]), 0);
  const care = ((1 << variables.length) - 1) & ~varying;
  return { care, value: minterms[0] & care };
}

/**
 * @param {Product} product
 * @param {string[]} variables
 * @returns {{ name: string, isPlain: boolean }[]}
 */
export function literalsOf({ care, value }, variables) {
  return variables.flatMap((name, at) => {
    const bit = 1 << (variables.length - 1 - at);
    return care & bit ? [{ name, isPlain: (value & bit) !== 0 }] : [];
  });
}

/**
 * @param {Product[]} products
 * @param {string[]} variables
 * @returns {string}
 */
export function sumText(products, variables) {
  const text = (/** @type {Product} */ product) =>
    literalsOf(product, variables)
      .map(({ name, isPlain }) => (isPlain ? name : `${name}'`))
      .join("");
  return products.map((product) => text(product) || "1").join(" + ") || "0";
}

/**
 * @param {Product[]} products
 * @returns {Cost}
 */
export function costOf(products) {
  const bits = products.map(({ care }) => care.toString(2)).join("");
  return { products: products.length, literals: bits.replaceAll("0", "").length };
}

/**
 * @param {Cost} a
 * @param {Cost} b
 * @returns {number} Negative if `a` is the better.
 */
export function compareCosts(a, b) {
  return a.products - b.products || a.literals - b.literals;
}

/**
 * @param {Cost} cost
 * @returns {string}
 */
export function costText({ products, literals }) {
  return `${counted(products, "product")} and ${counted(literals, "literal")}`;
}
