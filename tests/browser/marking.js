// The lesson's minimiser and markers against brute force, with wrong answers planted among the right.
// It needs no browser.
//
// Usage: node marking.js

import assert from "node:assert/strict";
import { test } from "node:test";
import { range } from "../../templates/lesson/scripts/dom.js";
import { QuestionSetter } from "../../templates/lesson/scripts/exercises/exercise.js";
import { markCover, wasteIn, whyNoGroup } from "../../templates/lesson/scripts/marking/cover.js";
import { markEquation } from "../../templates/lesson/scripts/marking/equation.js";
import {
  evaluate,
  expressionText,
  parseExpression,
} from "../../templates/lesson/scripts/marking/expression.js";
import { drawFunction } from "../../templates/lesson/scripts/marking/functions.js";
import { minimalSums } from "../../templates/lesson/scripts/marking/minimise.js";
import { Random } from "../../templates/lesson/scripts/marking/random.js";
import * as short from "../../templates/lesson/scripts/marking/short-answers.js";
import {
  drawStateTable,
  gradeEntry,
  markStateTable,
  stateTable,
} from "../../templates/lesson/scripts/marking/state-table.js";
import {
  allStrings,
  cheapestSums,
  deservedGrade,
  implicants,
  squaresOf,
  written,
} from "./brute-force.js";

const grayCode = (/** @type {number} */ width) => range(1 << width).map((it) => it ^ (it >> 1));
const bitsOf = (/** @type {number} */ word, width = 4) => word.toString(2).padStart(width, "0");

/** @param {string} outputs */
function functionOf(outputs) {
  const where = (/** @type {string} */ output) =>
    range(outputs.length).filter((at) => outputs[at] === output);
  return {
    variables: [..."ABCD"].slice(0, Math.log2(outputs.length)),
    ones: where("1"),
    dontCares: where("X"),
  };
}

/** @param {string} pattern */
function productOf(pattern) {
  const care = parseInt(pattern.replaceAll("0", "1").replaceAll("-", "0"), 2);
  return { care, value: parseInt(pattern.replaceAll("-", "0"), 2) };
}

test("the minimiser finds every minimal sum, and no other", () => {
  const random = new Random(1);
  const wide = range(600).map((at) =>
    range(16)
      .map(() => random.pick([...["01", "011X", "0011X"][at % 3]]))
      .join(""),
  );
  const spell = (/** @type {{ care: number, value: number }[]} */ sum) =>
    sum
      .map(({ care, value }) => `${care}:${value}`)
      .sort()
      .join();
  for (const outputs of [...allStrings(8, "01X"), ...wide]) {
    const expected = cheapestSums(outputs).map((sum) => spell(sum.map(productOf)));
    assert.deepEqual(minimalSums(functionOf(outputs)).map(spell).sort(), expected.sort(), outputs);
  }
});

test("right and planted wrong sums get the marks that they deserve, typed or ringed", () => {
  const random = new Random(2);
  const seen = { right: 0, partly: 0, wrong: 0, rivals: 0 };
  for (const round of range(150)) {
    const target = drawFunction(random, ["three", "four", "dont-cares"][round % 3]);
    const outputs = range(1 << target.variables.length)
      .map((at) => (target.ones.includes(at) ? "1" : target.dontCares.includes(at) ? "X" : "0"))
      .join("");
    const [sums, groups] = [cheapestSums(outputs), implicants(outputs)];
    const [first, ...rest] = random.shuffled(sums[0]);
    const planted = [
      rest,
      [first, ...rest, random.pick(groups)],
      [first.replace("0", "1"), ...rest],
      [first.replace(/[01]/, "-"), ...rest].filter((it) => /[01]/.test(it)),
      [first.replace("-", "0"), first.replace("-", "1"), ...rest],
      [first.replace("-", "1"), ...rest],
      cheapestSums(outputs.replaceAll("X", "0"))[0],
      cheapestSums(outputs.replaceAll("X", "1"))[0],
    ];
    seen.rivals += sums.length - 1;
    for (const sum of [...sums, ...planted].map((it) => random.shuffled(it))) {
      const [grade, story] = [deservedGrade(outputs, sum), `${written(sum)} for ${outputs}`];
      seen[grade]++;
      const mark = markEquation(target, written(sum));
      assert.equal(mark.grade, grade, story);
      if (grade === "wrong") {
        const row = Number(/At m(\d+)/.exec(mark.text)?.[1]);
        assert.equal(outputs[row], sum.flatMap(squaresOf).includes(row) ? "0" : "1", story);
      }
      if (sum.every((it) => groups.includes(it)))
        assert.equal(
          markCover(target, sum.map(productOf)).grade,
          grade === "wrong" ? "unread" : grade,
          story,
        );
    }
  }
  assert.ok(
    Object.values(seen).every((count) => count > 20),
    JSON.stringify(seen),
  );
});

test("of all sets of squares, only the implicants are groups", () => {
  for (const outputs of ["1111111111111111", "1X110X1011X10111", "1X011101"]) {
    const target = functionOf(outputs);
    const accepted = range(1 << outputs.length)
      .slice(1)
      .map((set) => range(outputs.length).filter((at) => (set >> at) & 1))
      .filter((squares) => whyNoGroup(target, squares) === undefined);
    assert.deepEqual(
      accepted.map(String).sort(),
      implicants(outputs).map(squaresOf).map(String).sort(),
    );
  }
});

test("each fault of a group has its own words", () => {
  const target = functionOf("1111X00X");
  assert.match(whyNoGroup(target, [1, 5]) ?? "", /cover a 0.* m5/);
  assert.match(whyNoGroup(target, [0, 1, 3]) ?? "", /this has 3/);
  assert.match(whyNoGroup(target, [0, 3]) ?? "", /no rectangle/);
  const waste = (/** @type {string[]} */ ...sum) =>
    wasteIn(target, sum.map(productOf), 0) ?? "none";
  assert.match(waste("00-"), /could be larger.* m2 and m3/);
  assert.match(waste("-00", "0--"), /redundant: each/);
  assert.match(waste("100"), /only don’t-cares/);
  assert.equal(waste("0--", "-00"), "none");
  // No group here is wasteful alone, yet three will do.
  const ring = markCover(functionOf("11100111"), ["00-", "0-0", "1-1", "11-"].map(productOf));
  assert.match(ring.text, /not minimal.* 3 products.* Try other groups/);
});

test("an equation may be typed as people type it", () => {
  const target = functionOf("01110101");
  const grades = {
    right: [
      "A'B + C",
      "c+ba’",
      "F = !A & B | C",
      "f(a, b, c) = ~a*b+c",
      "(A′·B) + (C)",
      "[¬A ∧ B] ∨ C",
      "not a and b or c",
      "!(A) && B || C",
      "A\u0305B + C",
      "A‘.B+C",
      "B!A+C",
    ],
    partly: [
      "A'BC' + C",
      "(A' + C)(B + C)",
      "A'BC' ^ C",
      "C ⊕ A'BC'",
      "((A + B')C')'",
      "A'BB + C",
      "A'B + C + 0",
      "1A'B + C",
      "A'B + C + AA'",
      "A'B + C + C",
    ],
    wrong: ["AB' + C", "(AB)' + C", "A'(B + C)", "A'B ^ C", "!(A & B) | C", "A''B + C", "1", "0"],
  };
  for (const [grade, answers] of Object.entries(grades))
    for (const typed of answers) assert.equal(markEquation(target, typed).grade, grade, typed);
});

test("operators bind as they do in C, and what is echoed means the same", () => {
  const random = new Random(3);
  /** @type {(depth: number) => string} */
  const draw = (depth) => {
    if (depth === 0) return random.pick(["A", "B", "C", "~A", "~C", "1", "0"]);
    const text = `${draw(depth - 1)} ${random.pick([..."&|^"])} ${draw(random.below(depth))}`;
    return random.pick([text, text, `(${text})`, `~(${text})`]);
  };
  for (const text of range(300).map(() => draw(4))) {
    const parsed = parseExpression(text, [..."ABC"]);
    const echoed = parseExpression(expressionText(parsed), [..."ABC"]);
    const inJavaScript = new Function("A", "B", "C", `return (${text}) & 1`);
    for (const row of allStrings(3, "01")) {
      const [A, B, C] = [...row].map((bit) => bit === "1");
      const values = [parsed, echoed].map((it) => Number(evaluate(it, { A, B, C })));
      assert.deepEqual(values, Array(2).fill(inJavaScript(A, B, C)), text);
    }
  }
});

test("a slip gets its column, and no mark", () => {
  const columns = {
    "A + ": 4,
    "A + + B": 5,
    "F = A(B + C": 6,
    "AB) + C": 3,
    "A + D": 5,
    "A # B": 3,
    "'A": 1,
    "A()": 3,
    "A = B": 3,
    "A!": 3,
  };
  for (const [typed, column] of Object.entries(columns)) {
    const mark = markEquation(functionOf("01110101"), typed);
    assert.deepEqual([mark.grade, mark.column], ["unread", column], typed);
  }
});

test("of all words, only the right one is accepted", () => {
  const [random, code] = [new Random(4), grayCode(4)];
  for (const round of range(150)) {
    const question =
      round % 3 === 2
        ? short.askReflection(random, code)
        : short.askConversion(random, code, round % 3 === 0);
    const given = /(?:word|for) (\d+) /.exec(question.text)?.[1] ?? "";
    const answer = [
      code[parseInt(given, 2)],
      code.indexOf(parseInt(given, 2)),
      code[Number(given)],
    ][round % 3];
    const accepted = allStrings(4, "01").filter((word) => question.mark(word).grade === "right");
    assert.deepEqual(accepted, [bitsOf(answer)], question.text);
    assert.equal(question.mark("012").grade, "unread");
    assert.ok(question.working.at(-1)?.includes(bitsOf(answer)));
    const sums = [...question.working.join().matchAll(/(\d)\s⊕\s(\d)\s=\s(\d)/g)];
    assert.equal(
      sums.filter(([, a, b, sum]) => (+a ^ +b) === +sum).length,
      round % 3 === 2 ? 0 : 3,
    );
  }
});

test("of all lists of numbers, only the right one is accepted", () => {
  const [random, code] = [new Random(5), grayCode(4)];
  const distance = (/** @type {number} */ a, /** @type {number} */ b) =>
    bitsOf(a ^ b).replaceAll("0", "").length;
  const check = (
    /** @type {short.ShortQuestion} */ question,
    /** @type {(it: number) => boolean} */ isIn,
  ) => {
    const answer = random.shuffled(range(16).filter(isIn));
    assert.equal(question.mark(answer.join(", ")).grade, "right", question.text);
    assert.notEqual(question.mark(answer.slice(1).join(" ")).grade, "right");
    for (const stray of range(17).filter((it) => !answer.includes(it)))
      assert.equal(question.mark([...answer, stray].join(" ")).grade, "wrong", question.text);
  };
  const numberIn = (/** @type {short.ShortQuestion} */ { text }) =>
    Number(/from m?(\d+)/.exec(text)?.[1]);
  range(60).forEach(() => {
    const changes = short.askChanges(random, 4);
    check(changes, (it) => it === distance(numberIn(changes), numberIn(changes) + 1));
    const neighbours = short.askNeighbours(random, 4);
    check(neighbours, (it) => distance(it, numberIn(neighbours)) === 1);
    const samples = short.askSamples(random, code);
    const words = samples.text.includes("Gray") ? code : range(16);
    const [from, to] = words.slice(numberIn(samples));
    check(
      samples,
      (it) => distance(from, words[it]) + distance(words[it], to) === distance(from, to),
    );
  });
});

test("a table's entries are right only if they drive the flip-flops to the next state", () => {
  const random = new Random(6);
  /** @type {Record<string, (q: number, a: number, b: number) => number>} */
  const flipFlops = { D: (_, d) => d, T: (q, t) => q ^ t, JK: (q, j, k) => (j & ~q) | (~k & q) };
  for (const [kind, flipFlop] of range(8).flatMap(() => Object.entries(flipFlops))) {
    const { cycle, rows } = drawStateTable(random, grayCode(3), kind);
    assert.equal(new Set(cycle).size, cycle.length);
    for (const { present, answers } of rows) {
      const next = cycle.includes(present)
        ? [...cycle, cycle[0]][cycle.indexOf(present) + 1]
        : undefined;
      const pins = answers.slice(-kind.length);
      assert.equal(answers[0], next ?? "XXX");
      for (const typed of allStrings(3 * pins.length, "01")) {
        const inputs = [typed.slice(0, 3), typed.slice(-3)];
        const [q, a, b] = [present, ...inputs].map((bits) => parseInt(bits, 2));
        const isAllowed = pins.every((answer, at) => gradeEntry(answer, inputs[at]) !== "wrong");
        assert.equal(isAllowed, next === undefined || bitsOf(flipFlop(q, a, b), 3) === next);
      }
    }
  }
});

test("a table is right only when every entry is", () => {
  const table = stateTable([0, 1, 3, 7, 5, 4], "D");
  const right = ["001", "011", "x", "111", "000", "100", "---", "1 0 1"];
  const grade = (/** @type {string[]} */ typed) =>
    markStateTable(
      table,
      typed.map((it) => [it]),
    ).grade;
  assert.equal(grade(right), "right");
  assert.equal(grade(right.with(4, "100")), "wrong");
  assert.equal(grade(right.with(0, "00x")), "wrong");
  assert.equal(grade(right.with(0, "x")), "unread");
  assert.equal(grade(right.with(2, "000")), "partly");
  assert.equal(grade(right.with(7, "")), "unread");
});

test("questions from one small pool share no answer, and a new one differs from the last", () => {
  for (const seed of range(50)) {
    const setter = new QuestionSetter(seed);
    const sources = range(3).map(() => setter.source({}, (random) => short.askChanges(random, 4)));
    const answers = [...sources, sources[0]].map((source) => source("").keys[0]);
    assert.deepEqual(answers.sort(), ["1", "2", "3", "4"]);
  }
});
