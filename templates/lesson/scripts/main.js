// Starts each figure.

import { Code, tabulate } from "./code.js";
import { startDisc } from "./disc.js";
import { all, one, range } from "./dom.js";
import { startChooser, startExercise } from "./forms.js";
import { startGlitch } from "./glitch.js";
import { LiveSchematic } from "./live.js";
import { startReflection } from "./reflection.js";
import { startWalk } from "./walk.js";

/**
 * @typedef {object} Data
 * @property {Record<string, import("./circuit.js").Netlist>} circuits
 * @property {number[][]} reflections
 * @property {import("./walk.js").Kmap} kmap
 * @property {import("./glitch.js").Recordings} recordings
 */

/** @param {Data} data */
function startLesson({ circuits, reflections, kmap, recordings }) {
  const gray = new Code(tabulate(circuits.bin2gray), tabulate(circuits.gray2bin));
  const binary = new Code(range(gray.words.length), range(gray.words.length));
  startDisc(one(document, "#disc", HTMLElement), { binary, gray });
  startReflection(one(document, "#reflection", HTMLElement), reflections);
  startWalk(one(document, "#walk", HTMLElement), gray, kmap);
  startGlitch(one(document, "#glitch", HTMLElement), { binary, gray }, recordings);
  for (const figure of all(document, ".live", HTMLElement)) {
    new LiveSchematic(figure, circuits[figure.dataset.circuit ?? ""]);
  }
  all(document, ".chooser", HTMLElement).forEach(startChooser);
  all(document, ".exercise", HTMLFormElement).forEach(startExercise);
}

startLesson(JSON.parse(one(document, "#data", HTMLScriptElement).text));
