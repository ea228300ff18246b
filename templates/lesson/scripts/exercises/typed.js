// The exercises with a short typed answer, and the worked examples of converting a word.

import { html, one } from "../dom.js";
import {
  askChanges,
  askConversion,
  askNeighbours,
  askReflection,
  askSamples,
  conversionWorking,
} from "../marking/short-answers.js";
import { Exercise } from "./exercise.js";

/**
 * @typedef {import("../marking/short-answers.js").ShortQuestion} ShortQuestion
 * @typedef {(random: import("../marking/random.js").Random) => ShortQuestion} Ask
 */

/**
 * @param {string[]} lines
 * @returns {HTMLElement}
 */
export function stepList(lines) {
  return html("ul", "steps", ...lines.map((line) => html("li", "", line)));
}

/**
 * @param {import("./exercise.js").QuestionSetter} setter
 * @param {number[][]} codes The Gray codes of 1 bit, 2 bits and so on.
 * @param {{ width: number, exerciseWidth: number }} widths
 */
export function startTypedExercises(setter, codes, { width, exerciseWidth }) {
  const codeOf = (/** @type {number} */ bits) => codes[bits - 1];
  for (const [name, isToGray, count] of /** @type {const} */ ([
    ["to-gray", true, 0b1011],
    ["to-binary", false, 0b1001],
  ])) {
    const figure = one(document, `[data-example=${name}]`, HTMLElement);
    figure.append(stepList(conversionWorking(codeOf(4), count, isToGray)));
    setter.keys.set(figure, [count.toString(2), codeOf(4)[count].toString(2)]);
  }

  /** @type {Record<string, Ask>} */
  const questions = {
    changes: (random) => askChanges(random, exerciseWidth),
    reflection: (random) => askReflection(random, codeOf(width + 1)),
    "to-gray": (random) => askConversion(random, codeOf(exerciseWidth), true),
    "to-binary": (random) => askConversion(random, codeOf(exerciseWidth), false),
    neighbours: (random) => askNeighbours(random, width),
    samples: (random) => askSamples(random, codeOf(4)),
  };
  for (const [name, ask] of Object.entries(questions)) {
    const form = one(document, `[data-exercise=${name}]`, HTMLFormElement);
    startTyped(new Exercise(form, setter, ask));
  }
}

/** @param {Exercise<ShortQuestion>} exercise */
function startTyped(exercise) {
  const input = one(exercise.form, "input", HTMLInputElement);
  const check = () => exercise.report(exercise.question.mark(input.value));
  input.addEventListener("input", () =>
    exercise.question.isFinished(input.value) ? check() : exercise.report(undefined),
  );
  exercise.start({
    check,
    present({ text, working }) {
      input.value = "";
      return { text: [text], working: [stepList(working)] };
    },
  });
}
