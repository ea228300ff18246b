// The exercise of completing a counter's next-state table.

import { all, html, one, showMark } from "../dom.js";
import { drawStateTable, gradeEntry, markStateTable } from "../marking/state-table.js";
import { Exercise } from "./exercise.js";
import { equationLine } from "./solution.js";
import { stepList } from "./typed.js";

/**
 * @param {HTMLFormElement} form
 * @param {import("./exercise.js").QuestionSetter} setter
 * @param {number[]} code The Gray code of 3 bits.
 */
export function startNextStateExercise(form, setter, code) {
  const exercise = new Exercise(form, setter, (random, level) =>
    drawStateTable(random, code, level),
  );
  const table = one(form, "table", HTMLTableElement);
  const marked = () => {
    const typed = all(table, "tbody tr", HTMLElement).map((row) =>
      all(row, "input", HTMLInputElement).map(({ value }) => value),
    );
    return markStateTable(exercise.question, typed);
  };
  table.addEventListener("input", () => {
    const mark = marked();
    exercise.report(mark.grade === "unread" ? undefined : mark);
  });
  exercise.start({
    check: () => exercise.report(marked()),
    present({ cycle, columns, rows }) {
      const headings = ["Present", ...columns].map((title) => html("th", "", title));
      const lines = rows.map(({ present, answers }) => {
        const entries = answers.map((answer, at) => entry(answer, `${columns[at]} for ${present}`));
        return html("tr", "", html("td", "", present), ...entries);
      });
      table.replaceChildren(
        html("thead", "", html("tr", "", ...headings)),
        html("tbody", "", ...lines),
      );
      const inputs =
        columns.length > 1
          ? " Give the inputs of its three flip-flops in the same order as its bits."
          : "";
      const text = [
        "A counter goes round these states:",
        equationLine([...cycle, cycle[0]].join(" → ")),
        `Complete its table, with X for each don’t-care.${inputs}`,
      ];
      return { text, working: [stepList(rows.map(({ reason }) => reason))] };
    },
  });
}

/**
 * @param {string} answer
 * @param {string} ariaLabel
 * @returns {HTMLElement} A cell that marks itself as it is filled.
 */
function entry(answer, ariaLabel) {
  const input = Object.assign(html("input", ""), {
    ariaLabel,
    autocomplete: "off",
    spellcheck: false,
  });
  const sign = html("span", "");
  input.addEventListener("input", () => {
    const grade = gradeEntry(answer, input.value);
    input.ariaInvalid = `${grade === "wrong"}`;
    if (grade === "unread") sign.replaceChildren();
    else showMark(sign, { grade, text: "" });
  });
  return html("td", "", input, sign);
}
