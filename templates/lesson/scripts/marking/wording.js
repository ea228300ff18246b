// What a marker hands back, and help with its English.

/**
 * @typedef {object} Mark
 * @property {"right" | "partly" | "wrong" | "unread"} grade `partly` works but could be better.
 *   `unread` is a slip or an unfinished answer, which is neither right nor wrong.
 * @property {string} text
 */

/**
 * @param {number} count
 * @param {string} noun
 * @returns {string}
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * @param {(string | number)[]} items
 * @param {string} conjunction
 * @returns {string} Such as "1, 2 and 3".
 */
export function listed(items, conjunction = "and") {
  if (items.length < 2) return items.join("");
  return `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

/**
 * @param {number[]} minterms
 * @returns {string}
 */
export function listedMinterms(minterms) {
  return listed(minterms.map((minterm) => `m${minterm}`));
}

/**
 * @param {number} word
 * @param {number} width
 * @returns {string}
 */
export function digits(word, width) {
  return word.toString(2).padStart(width, "0");
}
