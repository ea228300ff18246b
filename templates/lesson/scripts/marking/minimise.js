// Every minimal sum of products of a small function. Only prime groups can be in one, since a group
// that can grow has a literal to spare. Some group must hold the first bare 1, so each is tried.

import {
  allMinterms,
  compareCosts,
  contains,
  costOf,
  covers,
  mintermsOf,
  outputAt,
} from "./products.js";

/**
 * @typedef {import("./products.js").Product} Product
 * @typedef {import("./products.js").BooleanFunction} BooleanFunction
 */

/**
 * @param {BooleanFunction} target
 * @returns {Product[]} The groups that cannot grow and that hold a 1, with the biggest first.
 */
export function primeGroups(target) {
  const { variables, ones } = target;
  const words = allMinterms(variables);
  const groups = words
    .flatMap((care) => words.filter((value) => !(value & ~care)).map((value) => ({ care, value })))
    .filter((group) => mintermsOf(group, variables).every((at) => outputAt(target, at) !== "0"));
  return groups
    .filter((group) => !groups.some((other) => other !== group && contains(other, group)))
    .filter((group) => ones.some((minterm) => covers(group, minterm)))
    .sort((a, b) => compareCosts(costOf([a]), costOf([b])) || b.care - a.care);
}

/**
 * @param {BooleanFunction} target
 * @returns {Product[][]} At least one.
 */
export function minimalSums(target) {
  const groups = primeGroups(target);
  /** @type {Product[][]} */
  let best = [];
  /**
   * @param {Product[]} chosen
   * @param {Product[]} allowed Leaving out those already tried finds each sum only once.
   */
  const extend = (chosen, allowed) => {
    const order = best.length > 0 ? compareCosts(costOf(chosen), costOf(best[0])) : -1;
    if (order > 0) return;
    const bare = target.ones.find((minterm) => !chosen.some((group) => covers(group, minterm)));
    if (bare === undefined) {
      best = [...(order === 0 ? best : []), groups.filter((group) => chosen.includes(group))];
      return;
    }
    for (const group of allowed.filter((group) => covers(group, bare))) {
      allowed = allowed.filter((other) => other !== group);
      extend([...chosen, group], allowed);
    }
  };
  extend([], groups);
  return best;
}

/**
 * @param {BooleanFunction} target
 * @param {Product} group One of its prime groups.
 * @returns {number[]} The 1s that no other of them holds. With any, the group is essential.
 */
export function onesOnlyIn(target, group) {
  const others = primeGroups(target).filter((other) => !contains(other, group));
  return target.ones.filter((at) => covers(group, at) && !others.some((it) => covers(it, at)));
}
