// Plays back what the timed simulator recorded after each clock edge.

import { all, judge, one, range } from "./dom.js";
import { drawWaveform } from "./waveform.js";

/**
 * @typedef {import("./code.js").Code} Code
 * @typedef {[time: number, word: number][]} Step
 * @typedef {Record<string, Step[]>} Recordings
 */

/**
 * @param {Element} section
 * @param {Record<string, Code>} codes
 * @param {Recordings} recordings
 */
export function startGlitch(section, { binary, gray }, recordings) {
  const step = one(section, "[name=step]", HTMLInputElement);
  const time = one(section, "[name=time]", HTMLInputElement);
  const panels = all(section, ".recording", HTMLElement).map((element) => {
    const name = element.dataset.recording ?? "";
    return { element, steps: recordings[name], code: name === "binary" ? binary : gray };
  });
  const span = 30 + Math.max(...panels.flatMap(({ steps }) => steps.flat().map(([at]) => at)));
  const update = () => {
    const [from, cursor] = [step.valueAsNumber, time.valueAsNumber];
    const to = (from + 1) % gray.words.length;
    one(section, "output", HTMLOutputElement).textContent =
      `Counting from ${from} to ${to}, and sampling ${cursor} ps after the clock edge.`;
    for (const { element, steps, code } of panels) {
      /** @type {import("./waveform.js").Signal[]} */
      const signals = range(code.width)
        .reverse()
        .map((bit) => ({
          name: `${code === gray ? "gray" : "bin"}[${bit}]`,
          levels: steps[from].map(([at, word]) => [at, (word >> bit) & 1]),
        }));
      drawWaveform(one(element, "svg", SVGSVGElement), signals, { span, end: span, cursor });
      const word = wordAt(steps[from], cursor);
      const count = code.counts[word];
      const verdict = { [from]: "the old count", [to]: "the new count" }[count];
      const text = `${code.bits(word)} stands for ${count}, ${verdict ?? "which is neither count"}`;
      judge(one(element, "output", HTMLOutputElement), verdict !== undefined, text);
    }
  };

  // It opens on a moment at which as many outputs as possible are wrong.
  const from = step.valueAsNumber;
  const faults = range(span).map(
    (at) =>
      panels.filter(
        ({ steps, code }) => ![from, from + 1].includes(code.counts[wordAt(steps[from], at)]),
      ).length,
  );
  const worst = range(span).filter((at) => faults[at] === Math.max(...faults));
  time.max = `${span}`;
  time.valueAsNumber = worst[worst.length >> 1];
  [step, time].forEach((slider) => slider.addEventListener("input", update));
  new ResizeObserver(update).observe(one(section, ".controls", HTMLElement));
  update();
}

/**
 * @param {Step} step
 * @param {number} time
 * @returns {number}
 */
function wordAt(step, time) {
  return (step.findLast(([at]) => at <= time) ?? step[0])[1];
}
