// The exercise of writing a minimal equation.

import { html, one } from "../dom.js";
import { markEquation } from "../marking/equation.js";
import { drawFunction, functionText } from "../marking/functions.js";
import { Board } from "./board.js";
import { Exercise } from "./exercise.js";
import { equationLine, solutionOf } from "./solution.js";

/**
 * @param {HTMLFormElement} form
 * @param {import("./exercise.js").QuestionSetter} setter
 */
export function startEquationExercise(form, setter) {
  const exercise = new Exercise(form, setter, drawFunction);
  const input = one(form, "input", HTMLInputElement);
  // Half an equation is often a whole one too, so it is not marked until the student asks.
  input.addEventListener("input", () => exercise.report(undefined));
  exercise.start({
    present(target) {
      input.value = "";
      one(form, ".sheet", HTMLElement).replaceChildren(new Board(target).picture);
      const text = ["Write this as a minimal sum of products.", equationLine(functionText(target))];
      return { text, working: solutionOf(target) };
    },
    check() {
      const typed = input.value;
      const { column, ...mark } = markEquation(exercise.question, typed);
      exercise.report(mark);
      if (column === undefined) return;
      const [culprit = " ", ...rest] = typed.slice(column - 1);
      exercise.output.append(
        html(
          "span",
          "equation",
          typed.slice(0, column - 1),
          html("mark", "", culprit),
          rest.join(""),
        ),
      );
      input.focus();
      input.setSelectionRange(column - 1, column - 1);
    },
  });
}
