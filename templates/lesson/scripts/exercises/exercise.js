// What all generated exercises share: fresh questions, a mark, and the working.

import { all, one, showMark } from "../dom.js";
import { Random } from "../marking/random.js";

/** A small pool may hold no question that is unlike all the others. */
const MOST_DRAWS = 200;

/** Sets the page's questions, so that no two have an answer in common. */
export class QuestionSetter {
  /** @param {number} seed */
  constructor(seed) {
    this.seeds = new Random(seed);
    /** @type {Map<object, string[]>} The answers now on the page, by where they are. */
    this.keys = new Map();
  }

  /**
   * @template {{ keys: string[] }} Question
   * @param {object} place
   * @param {(random: Random, level: string) => Question} draw
   * @returns {(level: string) => Question} Each question is also unlike the one that it replaces.
   */
  source(place, draw) {
    const random = new Random(this.seeds.below(2 ** 32));
    return (level) => {
      const taken = [...this.keys.values()].flat();
      for (let draws = 1; ; draws++) {
        const question = draw(random, level);
        if (draws < MOST_DRAWS && question.keys.some((key) => taken.includes(key))) continue;
        this.keys.set(place, question.keys);
        return question;
      }
    };
  }
}

/** @template {{ keys: string[] }} Question */
export class Exercise {
  /**
   * @param {HTMLFormElement} form
   * @param {QuestionSetter} setter
   * @param {(random: Random, level: string) => Question} draw
   */
  constructor(form, setter, draw) {
    this.form = form;
    this.output = one(form, "output", HTMLOutputElement);
    this.details = one(form, "details", HTMLDetailsElement);
    this.level = all(form, "select", HTMLSelectElement).at(0);
    this.source = setter.source(form, draw);
    this.question = this.source(this.level?.value ?? "");
  }

  /**
   * @param {object} steps
   * @param {(question: Question) => { text: (Node | string)[], working: Node[] }} steps.present
   *   Clears the place for the answer, and gives what to write above and below it.
   * @param {() => void} steps.check
   */
  start({ present, check }) {
    const show = () => {
      const { text, working } = present(this.question);
      one(this.form, ".question", HTMLElement).replaceChildren(...text);
      one(this.form, ".working", HTMLElement).replaceChildren(...working);
      this.details.open = false;
      this.report(undefined);
    };
    const renew = () => {
      this.question = this.source(this.level?.value ?? "");
      show();
      this.form.scrollIntoView({ block: "nearest" });
    };
    one(this.form, "[name=new]", HTMLButtonElement).addEventListener("click", renew);
    this.level?.addEventListener("change", renew);
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      check();
    });
    show();
  }

  /** @param {import("../marking/wording.js").Mark | undefined} mark */
  report(mark) {
    if (mark) showMark(this.output, mark);
    else this.output.replaceChildren();
    if (mark?.grade === "right") this.details.open = true;
  }
}
