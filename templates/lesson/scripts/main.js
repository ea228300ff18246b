// Starts each figure and exercise.

import { startChoice, startChooser } from "./chooser.js";
import { Code, tabulate } from "./code.js";
import { startCrossing } from "./crossing.js";
import { startDisc } from "./disc.js";
import { all, one, range } from "./dom.js";
import { startEquationExercise } from "./exercises/equation.js";
import { QuestionSetter } from "./exercises/exercise.js";
import { GroupingExercise } from "./exercises/grouping.js";
import { startNextStateExercise } from "./exercises/next-state.js";
import { showWorkedMap } from "./exercises/solution.js";
import { startTypedExercises } from "./exercises/typed.js";
import { startGlitch } from "./glitch.js";
import { LiveSchematic } from "./live.js";
import { startReflection } from "./reflection.js";
import { reveal, startScrollBox } from "./scroll.js";
import { startWalk } from "./walk.js";

/**
 * @typedef {object} Data
 * @property {Record<string, import("./circuit.js").Netlist>} circuits
 * @property {number[][]} reflections The codes of 1 bit, 2 bits and so on.
 * @property {number} exercise_width
 * @property {import("./walk.js").Kmap} kmap
 * @property {import("./glitch.js").Recordings} recordings
 */

/** @param {Data} data */
function startLesson({ circuits, reflections, exercise_width, kmap, recordings }) {
  const gray = new Code(tabulate(circuits.bin2gray), tabulate(circuits.gray2bin));
  const binary = new Code(range(gray.words.length), range(gray.words.length));
  startDisc(one(document, "#disc", HTMLElement), { binary, gray });
  startReflection(one(document, "#reflection", HTMLElement), reflections.slice(0, gray.width));
  startWalk(one(document, "#walk", HTMLElement), gray, kmap);
  startGlitch(one(document, "#glitch", HTMLElement), { binary, gray }, recordings);
  for (const figure of all(document, ".live", HTMLElement)) {
    new LiveSchematic(figure, circuits[figure.dataset.circuit ?? ""]);
  }
  all(document, ".chooser", HTMLElement).forEach(startChooser);
  startCrossing(one(document, ".crossing", HTMLElement), circuits, reflections[2]);
  startExercises(reflections, { width: gray.width, exerciseWidth: exercise_width });
  all(document, ".scroll", HTMLElement).forEach(startScrollBox);
  // Where only part of a clocked circuit fits, its flip-flops are the part to watch.
  all(document, ".live .register", SVGElement).forEach(reveal);
}

/**
 * @param {number[][]} codes
 * @param {{ width: number, exerciseWidth: number }} widths
 */
function startExercises(codes, widths) {
  const seed = Number(
    /[?&]seed=(\d+)/.exec(location.search)?.[1] ?? Math.floor(Math.random() * 1e6),
  );
  one(document, "#same-questions", HTMLAnchorElement).href = `?seed=${seed}`;
  const setter = new QuestionSetter(seed);
  const form = (/** @type {string} */ name) =>
    one(document, `[data-exercise=${name}]`, HTMLFormElement);
  startTypedExercises(setter, codes, widths);
  showWorkedMap(setter);
  new GroupingExercise(form("grouping"), setter);
  startEquationExercise(form("equation"), setter);
  startNextStateExercise(form("next-state"), setter, codes[2]);
  all(document, ".choice", HTMLFormElement).forEach(startChoice);
}

startLesson(JSON.parse(one(document, "#data", HTMLScriptElement).text));
