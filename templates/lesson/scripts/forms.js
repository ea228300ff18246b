// Exercises, and figures that show one of several panels.

import { all, judge, one } from "./dom.js";

/** @param {HTMLFormElement} form */
export function startExercise(form) {
  const { answer = "", reason } = form.dataset;
  const output = one(form, "output", HTMLOutputElement);
  const given = () => `${new FormData(form).get("answer") ?? ""}`.replaceAll(" ", "");
  const check = () => {
    const reply = all(form, ":checked", HTMLInputElement).at(0)?.dataset.reason;
    if (given() === answer) judge(output, true, `Right. ${reply ?? reason}`);
    else judge(output, false, `Not yet. ${reply ?? hint(given(), answer)}`);
  };
  form.addEventListener("input", () =>
    given().length >= answer.length ? check() : output.replaceChildren(),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    check();
  });
}

/**
 * @param {string} given
 * @param {string} answer
 * @returns {string}
 */
function hint(given, answer) {
  if (!/^[01]{2,}$/.test(answer)) return "Count again with the figure above.";
  if (!/^[01]+$/.test(given) || given.length !== answer.length)
    return `Give ${answer.length} bits, each 0 or 1.`;
  const first = [...answer].findIndex((digit, at) => digit !== given[at]);
  return `From the left, the first wrong bit is bit ${answer.length - 1 - first}.`;
}

/**
 * Shows the panel whose `data-when` has the value of each checked button.
 * @param {Element} figure
 */
export function startChooser(figure) {
  const update = () => {
    const chosen = all(figure, ":checked", HTMLInputElement)
      .map(({ value }) => value)
      .join(" ");
    all(figure, "[data-when]", HTMLElement).forEach(
      (panel) => (panel.hidden = panel.dataset.when !== chosen),
    );
  };
  figure.addEventListener("change", update);
  update();
}
