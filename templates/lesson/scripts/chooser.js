// Radio buttons: those of a multiple-choice question, and those that show one of several panels.

import { all, judge, one } from "./dom.js";

/** @param {HTMLFormElement} form */
export function startChoice(form) {
  form.addEventListener("input", () => {
    const { value, dataset } = one(form, ":checked", HTMLInputElement);
    const isRight = value === form.dataset.answer;
    const text = `${isRight ? "Right" : "Not yet"}. ${dataset.reason}`;
    judge(one(form, "output", HTMLOutputElement), isRight, text);
  });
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
