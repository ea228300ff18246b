// The exercise of ringing the 1s of a K-map.

import { html, one, showMark } from "../dom.js";
import { markCover, wasteIn, whyNoGroup } from "../marking/cover.js";
import { drawFunction, functionText } from "../marking/functions.js";
import { contains, enclosing, sumText } from "../marking/products.js";
import { Board, GROUP_NAMES } from "./board.js";
import { Exercise } from "./exercise.js";
import { equationLine, solutionOf } from "./solution.js";

/** @type {Record<string, [down: number, across: number] | undefined>} */
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

export class GroupingExercise {
  /**
   * @param {HTMLFormElement} form
   * @param {import("./exercise.js").QuestionSetter} setter
   */
  constructor(form, setter) {
    this.form = form;
    this.exercise = new Exercise(form, setter, drawFunction);
    this.board = new Board(this.exercise.question);
    /** @type {Map<string, import("../marking/products.js").Product>} By name. */
    this.groups = new Map();
    one(form, "[name=unpick]", HTMLButtonElement).addEventListener("click", () => this.review());
    this.exercise.start({
      check: () => this.ringPicked(),
      present: (target) => {
        this.board = new Board(target);
        this.groups.clear();
        this.makePickable();
        one(form, ".sheet", HTMLElement).replaceChildren(this.board.picture);
        this.review();
        const text = [
          "Ring the groups of a minimal sum of products.",
          equationLine(functionText(target)),
        ];
        return { text, working: solutionOf(target) };
      },
    });
  }

  /** The map is one stop for the Tab key, and the arrows wrap round it as its groups do. */
  makePickable() {
    const { grid, squares } = this.board;
    const focus = (/** @type {SVGElement} */ square) => {
      squares.forEach((it) => (it.tabIndex = it === square ? 0 : -1));
      square.focus();
    };
    grid.forEach((row, y) =>
      row.forEach((minterm, x) => {
        const square = squares[minterm];
        Object.assign(square, { role: "checkbox", tabIndex: minterm === 0 ? 0 : -1 });
        const toggle = () => {
          square.ariaChecked = `${square.ariaChecked !== "true"}`;
          focus(square);
        };
        square.addEventListener("click", toggle);
        square.addEventListener("keydown", (event) => {
          const arrow = ARROWS[event.key];
          if (arrow) {
            const [down, across] = arrow;
            focus(
              squares[
                grid[(y + down + grid.length) % grid.length][(x + across + row.length) % row.length]
              ],
            );
          } else if (event.key === " ") toggle();
          else if (event.key === "Enter") this.ringPicked();
          else if (event.key === "Escape") this.review();
          else return;
          event.preventDefault();
        });
      }),
    );
  }

  ringPicked() {
    const { exercise } = this;
    const picked = this.board.squares.flatMap((it, at) => (it.ariaChecked === "true" ? [at] : []));
    const remind = (/** @type {string} */ text) => exercise.report({ grade: "unread", text });
    if (picked.length === 0) return remind("First pick the squares of one group.");
    const fault = whyNoGroup(exercise.question, picked);
    if (fault) return exercise.report({ grade: "wrong", text: fault });
    const group = enclosing(picked, exercise.question.variables);
    const twin = [...this.groups].find(([, it]) => contains(it, group) && contains(group, it));
    if (twin) return remind(`Those squares are already group ${twin[0]}.`);
    const name = GROUP_NAMES.find((name) => !this.groups.has(name));
    if (!name) return remind("That is far more groups than it needs. Remove some.");
    this.groups.set(name, group);
    this.review();
  }

  /** Drops the squares that were picked, and marks each group and the whole. */
  review() {
    const target = this.exercise.question;
    const [names, groups] = [[...this.groups.keys()], [...this.groups.values()]];
    this.board.squares.forEach((square) => (square.ariaChecked = "false"));
    this.board.ring(groups, names);
    const items = names.map((name, at) => {
      const [note, waste] = [html("span", ""), wasteIn(target, groups, at)];
      const text = `${name}, ${sumText([groups[at]], target.variables)}, ${waste ?? "is as large as it can be"}.`;
      showMark(note, { grade: waste ? "partly" : "right", text });
      return html("li", "", note, this.removeButton(name));
    });
    one(this.form, ".groups", HTMLElement).replaceChildren(...items);
    this.exercise.report(groups.length > 0 ? markCover(target, groups) : undefined);
  }

  /**
   * @param {string} name
   * @returns {HTMLElement}
   */
  removeButton(name) {
    const button = Object.assign(html("button", "", `Remove ${name}`), { type: "button" });
    button.addEventListener("click", () => {
      this.groups.delete(name);
      this.review();
      // The button has gone, and the keyboard must not lose its place.
      this.board.squares.find((square) => square.tabIndex === 0)?.focus();
    });
    return button;
  }
}
