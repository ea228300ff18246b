// Questions whose answer is a word or a few numbers. Every Gray word comes from graysmith's own lists.

import { range } from "../dom.js";
import { counted, digits, listed } from "./wording.js";

/**
 * @typedef {import("./random.js").Random} Random
 * @typedef {import("./wording.js").Mark} Mark
 * @typedef {object} ShortQuestion
 * @property {string} text
 * @property {string[]} keys What no other question on the page may share.
 * @property {(typed: string) => Mark} mark
 * @property {(typed: string) => boolean} isFinished Whether to mark it without being asked.
 * @property {string[]} working
 */

/**
 * @param {number[]} code
 * @param {number} count
 * @param {boolean} isToGray
 * @returns {string[]} A line for each bit, from the top, and then the result.
 */
export function conversionWorking(code, count, isToGray) {
  const [bin, gray] = [count, code[count]].map((word) => digits(word, Math.log2(code.length)));
  const [from, given, to, answer] = isToGray
    ? ["bin", bin, "gray", gray]
    : ["gray", gray, "bin", bin];
  const lines = [...answer].map((digit, at) => {
    const bit = answer.length - 1 - at;
    if (at === 0) return `${to}[${bit}] = ${from}[${bit}] = ${digit}`;
    // On a phone the line breaks before its figures, and not among them.
    const figures = `= ${given[at]} ⊕ ${bin[at - 1]} = ${digit}`.replaceAll(" ", "\u00a0");
    return `${to}[${bit}] = ${from}[${bit}] ⊕ bin[${bit + 1}] ${figures}`;
  });
  return [
    ...lines,
    isToGray ? `Binary ${bin} is ${gray} in Gray code.` : `Gray ${gray} is ${bin} in binary.`,
  ];
}

/**
 * @param {string} answer
 * @param {(at: number) => string} hint For the first wrong bit, counted from the left.
 * @returns {Pick<ShortQuestion, "mark" | "isFinished">}
 */
function wordMarker(answer, hint) {
  const bare = (/** @type {string} */ typed) => typed.replace(/[\s_]/g, "").replace(/^0b/i, "");
  return {
    isFinished: (typed) => bare(typed).length >= answer.length,
    mark(typed) {
      const given = bare(typed);
      if (!/^[01]+$/.test(given) || given.length !== answer.length)
        return { grade: "unread", text: `Give ${answer.length} bits, each 0 or 1.` };
      const at = [...answer].findIndex((digit, at) => digit !== given[at]);
      if (at < 0) return { grade: "right", text: "Right." };
      const text = `Not yet. From the left, the first wrong bit is bit ${answer.length - 1 - at}. ${hint(at)}`;
      return { grade: "wrong", text };
    },
  };
}

/**
 * @param {number[]} answer In order. They may be typed in any.
 * @param {(stray: number) => string} whyNot
 * @returns {Pick<ShortQuestion, "mark" | "isFinished" | "keys">}
 */
function numbersMarker(answer, whyNot) {
  /** @type {ShortQuestion["mark"]} */
  const mark = (typed) => {
    const items = typed.split(/[\s,;.{}]+|\b(?:and|or|bits?)\b/i).filter(Boolean);
    // A leading 0 is most likely a word, which must not be marked as a wrong number.
    if (items.length === 0 || !items.every((item) => /^m?(0|[1-9]\d?)$/i.test(item))) {
      const form = answer.length === 1 ? "a number" : "numbers, with commas between them";
      return { grade: "unread", text: `Give ${form}, in ordinary decimal.` };
    }
    const given = new Set(items.map((item) => Number(item.replace(/m/i, ""))));
    const stray = [...given].find((number) => !answer.includes(number));
    if (stray !== undefined) return { grade: "wrong", text: `Not yet. ${whyNot(stray)}` };
    if (given.size === answer.length) return { grade: "right", text: "Right." };
    return {
      grade: "partly",
      text: `Right so far, with ${answer.length - given.size} more to find.`,
    };
  };
  return { keys: [`${answer}`], mark, isFinished: (typed) => mark(typed).grade === "right" };
}

/**
 * @param {number} word
 * @returns {number[]} The numbers of the bits that are 1, from the top.
 */
function setBits(word) {
  return range(8)
    .filter((bit) => (word >> bit) & 1)
    .reverse();
}

/**
 * @param {Random} random
 * @param {number} width
 * @param {number} changes
 * @returns {number} A count from which that many bits change in binary.
 */
function countBeforeCarry(random, width, changes) {
  return (random.below(1 << (width - changes)) << changes) | ((1 << (changes - 1)) - 1);
}

/**
 * @param {Random} random
 * @param {number} width
 * @returns {ShortQuestion}
 */
export function askChanges(random, width) {
  const changes = 1 + random.below(width);
  const count = countBeforeCarry(random, width, changes);
  return {
    text: `How many bits change when a binary count goes from ${count} to ${count + 1}?`,
    ...numbersMarker([changes], () => "Write both in binary, one above the other, and compare."),
    working: [
      ...[count, count + 1].map((it) => `${digits(it, width)} is ${it} in binary.`),
      `They differ in ${counted(changes, "bit")}: ${listed(setBits(count ^ (count + 1)).map((bit) => `bit ${bit}`))}.`,
    ],
  };
}

/**
 * @param {Random} random
 * @param {number[]} code
 * @returns {ShortQuestion}
 */
export function askReflection(random, code) {
  const [width, half] = [Math.log2(code.length), code.length / 2];
  const count = half + random.below(half);
  const mirrored = code.length - 1 - count;
  const answer = digits(code[count], width);
  const hints = [
    `The word for ${count} is past the mirror.`,
    `The mirror image of ${count} is ${mirrored}.`,
  ];
  return {
    text: `Finish the ${width - 1}-bit list above, and imagine it reflected once more. Which word stands for ${count} in the ${width}-bit Gray code?`,
    keys: [answer],
    ...wordMarker(answer, (at) => hints[Math.min(at, 1)]),
    working: [
      `The mirror is between ${half - 1} and ${half}, so ${count} is the image of ${mirrored}.`,
      `In the ${width - 1}-bit list, counting from 0, the word for ${mirrored} is ${answer.slice(1)}.`,
      `A reflected word gets a 1 before it: ${answer}.`,
    ],
  };
}

/**
 * @param {Random} random
 * @param {number[]} code
 * @param {boolean} isToGray
 * @returns {ShortQuestion}
 */
export function askConversion(random, code, isToGray) {
  // The two codes agree on 0 and 1.
  const count = 2 + random.below(code.length - 2);
  const [bin, gray] = [count, code[count]].map((word) => digits(word, Math.log2(code.length)));
  const working = conversionWorking(code, count, isToGray);
  return {
    text: isToGray
      ? `Convert the binary word ${bin} to Gray code.`
      : `Convert the Gray word ${gray} to binary.`,
    keys: [bin, gray],
    ...wordMarker(isToGray ? gray : bin, (at) => `It is ${working[at]}.`),
    working,
  };
}

/**
 * @param {Random} random
 * @param {number} width
 * @returns {ShortQuestion}
 */
export function askNeighbours(random, width) {
  const minterm = random.below(1 << width);
  const neighbours = range(width).map((bit) => minterm ^ (1 << bit));
  const whyNot = (/** @type {number} */ stray) =>
    stray >> width
      ? `This map has no m${stray}.`
      : `m${stray} is ${digits(stray, width)}, which differs from ${digits(minterm, width)} in ${counted(setBits(stray ^ minterm).length, "bit")}.`;
  return {
    text: `On the map above, which minterms differ from m${minterm} in just one bit? List them all.`,
    ...numbersMarker(
      neighbours.toSorted((a, b) => a - b),
      whyNot,
    ),
    working: [
      `m${minterm} is ${digits(minterm, width)}.`,
      ...neighbours.map(
        (it, bit) => `Flip bit ${bit} to get ${digits(it, width)}, which is m${it}.`,
      ),
    ],
  };
}

/**
 * @param {number} before
 * @param {number} after
 * @returns {number[]} Every word that has each bit from one or the other, in order.
 */
export function mixtures(before, after) {
  return range((before | after) + 1).filter((word) => ((word ^ before) & (word ^ after)) === 0);
}

/**
 * @param {Random} random
 * @param {number[]} code
 * @returns {ShortQuestion}
 */
export function askSamples(random, code) {
  const [width, isGray] = [Math.log2(code.length), random.below(3) === 0];
  const words = isGray ? code : range(code.length);
  const count = countBeforeCarry(random, width, 2 + random.below(2));
  const [before, after] = [words[count], words[count + 1]];
  const seen = mixtures(before, after).sort((a, b) => words.indexOf(a) - words.indexOf(b));
  const steady = [...digits(before, width)]
    .map((it, at) => (it === digits(after, width)[at] ? it : "?"))
    .join("");
  const whyNot = (/** @type {number} */ stray) =>
    stray >> width
      ? `${stray} needs more than ${width} bits.`
      : `${stray} is ${digits(words[stray], width)}, which differs in a bit that is not changing.`;
  return {
    text: `A ${width}-bit ${isGray ? "Gray" : "binary"} counter goes from ${count} to ${count + 1} just as it is sampled. Which counts might be read? List them all.`,
    ...numbersMarker(
      seen.map((word) => words.indexOf(word)),
      whyNot,
    ),
    working: [
      `The word goes from ${digits(before, width)} to ${digits(after, width)}.`,
      `So the sample is ${steady}, where each ? may settle either way.`,
      ...seen.map((word) => `${digits(word, width)} stands for ${words.indexOf(word)}.`),
    ],
  };
}
