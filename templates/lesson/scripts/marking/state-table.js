// Draws a counter, and marks its next-state table and the inputs of its flip-flops.

import { range } from "../dom.js";
import { counted, digits, listed } from "./wording.js";

/**
 * @typedef {import("./wording.js").Mark} Mark
 * @typedef {object} StateRow
 * @property {string} present
 * @property {string[]} answers One for each column, with an X for each bit that is a don't-care.
 * @property {string} reason
 * @typedef {{ cycle: string[], columns: string[], rows: StateRow[], keys: string[] }} StateTable
 */

const STATE_BITS = 3;
const NEXT = "Next";
/** For each column, its bit as Q goes from 0 to 0, 0 to 1, 1 to 0 and 1 to 1. */
const EXCITATION = /** @type {Record<string, string>} */ ({
  [NEXT]: "0101",
  T: "0110",
  J: "01XX",
  K: "XX10",
});

/**
 * @param {import("./random.js").Random} random
 * @param {number[]} code The Gray code of 3 bits.
 * @param {string} flipFlop "D", "T" or "JK".
 * @returns {StateTable}
 */
export function drawStateTable(random, code, flipFlop) {
  // Without its middle pair the code still changes one bit at a time, as it does with its bits swapped.
  const gray = random.pick([code, code.toSpliced(code.length / 2 - 1, 2)]);
  const order = random.shuffled(range(STATE_BITS));
  const swapped = gray.map((word) =>
    order.reduce((sum, from, to) => sum | (((word >> from) & 1) << to), 0),
  );
  const any = [0, ...random.shuffled(code.slice(1)).slice(0, 4 + random.below(3))];
  return stateTable(random.pick([swapped, any]), flipFlop);
}

/**
 * @param {number[]} states In the order of the count.
 * @param {string} flipFlop
 * @returns {StateTable}
 */
export function stateTable(states, flipFlop) {
  const cycle = states.map((state) => digits(state, STATE_BITS));
  const columns = [NEXT, ...(flipFlop === "D" ? [] : flipFlop)];
  const rows = range(1 << STATE_BITS).map((state) => {
    const present = digits(state, STATE_BITS);
    if (!cycle.includes(present)) {
      const reason = `${present} is never reached, so its row is all don’t-cares.`;
      return { present, answers: columns.map(() => "X".repeat(STATE_BITS)), reason };
    }
    const next = cycle[(cycle.indexOf(present) + 1) % cycle.length];
    const answers = columns.map((column) =>
      [...present].map((now, at) => EXCITATION[column][parseInt(now + next[at], 2)]).join(""),
    );
    const inputs = listed(columns.map((column, at) => `${column} = ${answers[at]}`).slice(1));
    const changes = listed([...present].map((now, at) => `${now}→${next[at]}`));
    const needs = inputs && ` Its bits go ${changes}, so ${inputs}.`;
    return { present, answers, reason: `${present} is followed by ${next}.${needs}` };
  });
  return { cycle, columns, rows, keys: [cycle.join()] };
}

/**
 * @param {string} answer
 * @param {string} typed
 * @returns {Mark["grade"]} It is partly right to choose a value for a don't-care.
 */
export function gradeEntry(answer, typed) {
  const bits = typed.replace(/\s/g, "").replace(/[xd×–-]/gi, "X");
  const given = bits === "X" && !/[01]/.test(answer) ? answer : bits;
  if (!/^[01X]+$/.test(given) || given.length !== answer.length) return "unread";
  if (given === answer) return "right";
  return [...answer].every((bit, at) => bit === "X" || bit === given[at]) ? "partly" : "wrong";
}

/**
 * @param {StateTable} table
 * @param {string[][]} typed By row and column.
 * @returns {Mark}
 */
export function markStateTable({ columns, rows }, typed) {
  const entries = rows.flatMap(({ present, answers }, row) =>
    answers.map((answer, at) => ({
      present,
      answer,
      column: columns[at],
      grade: gradeEntry(answer, typed[row][at]),
    })),
  );
  const graded = (/** @type {Mark["grade"]} */ grade) => entries.filter((it) => it.grade === grade);
  const [[wrong], [partly], unread] = [graded("wrong"), graded("partly"), graded("unread")];
  if (wrong) {
    const hint =
      wrong.column === NEXT
        ? `Find ${wrong.present} in the count, and take the state after it.`
        : `Compare each bit of ${wrong.present} with its next value, and look up ${wrong.column} in the table above.`;
    return {
      grade: "wrong",
      text: `Not yet. ${wrong.column} is wrong in the row ${wrong.present}. ${hint}`,
    };
  }
  if (partly) {
    const text = `${partly.column} in the row ${partly.present} would work, but wastes a don’t-care. Write X wherever either value will do.`;
    return { grade: "partly", text };
  }
  if (unread.length === 0) return { grade: "right", text: "Right: the whole table." };
  const text = `${counted(unread.length, "space")} still to fill, each with ${STATE_BITS} of 0, 1 and X. The first is in the row ${unread[0].present}.`;
  return { grade: "unread", text };
}
