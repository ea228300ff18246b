// Marks the groups that a student rings on a K-map.

import { primeGroups, minimalSums } from "./minimise.js";
import {
  compareCosts,
  contains,
  costOf,
  costText,
  covers,
  enclosing,
  mintermsOf,
  outputAt,
  sumText,
} from "./products.js";
import { counted, listedMinterms } from "./wording.js";

/**
 * @typedef {import("./products.js").Product} Product
 * @typedef {import("./products.js").BooleanFunction} BooleanFunction
 */

/**
 * @param {BooleanFunction} target Of up to 4 variables, so that every group is a rectangle.
 * @param {number[]} squares At least one, in order.
 * @returns {string | undefined} Why they are no group.
 */
export function whyNoGroup(target, squares) {
  const zeros = squares.filter((minterm) => outputAt(target, minterm) === "0");
  if (zeros.length > 0)
    return `A group may not cover a 0, and this does at ${listedMinterms(zeros)}.`;
  if (!Number.isInteger(Math.log2(squares.length)))
    return `A group has 1, 2, 4, 8 or 16 squares, and this has ${squares.length}.`;
  const { variables } = target;
  if (mintermsOf(enclosing(squares, variables), variables).length !== squares.length)
    return "These squares make no rectangle, even when the map wraps round.";
  return undefined;
}

/**
 * @param {BooleanFunction} target
 * @param {Product[]} groups None covers a 0.
 * @param {number} at
 * @returns {string | undefined} What is wasteful in that one of them, to follow its name.
 */
export function wasteIn(target, groups, at) {
  const [group, others] = [groups[at], groups.toSpliced(at, 1)];
  const ones = target.ones.filter((minterm) => covers(group, minterm));
  if (ones.length === 0) return "is redundant: it holds only don’t-cares";
  if (ones.every((minterm) => others.some((other) => covers(other, minterm))))
    return "is redundant: each of its 1s is in another group";
  const larger = primeGroups(target).find((it) => it.care !== group.care && contains(it, group));
  if (!larger) return undefined;
  const gained = mintermsOf(larger, target.variables).filter((minterm) => !covers(group, minterm));
  return `could be larger: it can take in ${listedMinterms(gained)}`;
}

/**
 * @param {BooleanFunction} target
 * @param {Product[]} groups None covers a 0.
 * @returns {string | undefined} The first waste in any of them, as a sentence.
 */
export function firstWaste(target, groups) {
  for (const [at, group] of groups.entries()) {
    const waste = wasteIn(target, groups, at);
    if (waste) return `The group ${sumText([group], target.variables)} ${waste}.`;
  }
  return undefined;
}

/**
 * @param {BooleanFunction} target
 * @param {import("./products.js").Cost} cost Of a sum of products that gives the function.
 * @param {string} advice For a sum that is not minimal.
 * @returns {import("./wording.js").Mark}
 */
export function markCost(target, cost, advice) {
  const sums = minimalSums(target);
  const least = costOf(sums[0]);
  if (compareCosts(cost, least) > 0) {
    const sizes = `it has ${costText(cost)}, where ${costText(least)} will do`;
    return {
      grade: "partly",
      text: `That is the right function, but not minimal: ${sizes}. ${advice}`,
    };
  }
  const rivals = sums.length > 1 ? ` It is one of ${sums.length} minimal answers.` : "";
  return { grade: "right", text: `Right, and minimal, with ${costText(cost)}.${rivals}` };
}

/**
 * @param {BooleanFunction} target
 * @param {Product[]} groups None covers a 0.
 * @returns {import("./wording.js").Mark}
 */
export function markCover(target, groups) {
  const bare = target.ones.filter((minterm) => !groups.some((group) => covers(group, minterm)));
  if (bare.length > 0) {
    const text = `${counted(groups.length, "group")} so far. Still to ring: ${listedMinterms(bare)}.`;
    return { grade: "unread", text };
  }
  const advice =
    firstWaste(target, groups) ?? "Try other groups, and begin with the essential ones.";
  const { grade, text } = markCost(target, costOf(groups), advice);
  return { grade, text: `F = ${sumText(groups, target.variables)}. ${text}` };
}
