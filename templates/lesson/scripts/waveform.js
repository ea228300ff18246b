// Draws signals against time, at the width that the picture has on the screen.

import { svg } from "./dom.js";

/** @typedef {{ name: string, levels: [time: number, level: number][] }} Signal */

const ROW_HEIGHT = 22;
const SWING = 13;

/**
 * @param {SVGSVGElement} picture
 * @param {Signal[]} signals Each level lasts until the next, and the last until `end`.
 * @param {{ span: number, end: number, cursor?: number }} time `span` fills the picture.
 */
export function drawWaveform(picture, signals, { span, end, cursor }) {
  const [width, height] = [picture.clientWidth, signals.length * ROW_HEIGHT + 6];
  const left = 10 + 6.7 * Math.max(...signals.map(({ name }) => name.length));
  const x = (/** @type {number} */ time) => left + (time / span) * (width - left - 1);
  const rows = signals.flatMap(({ name, levels }, row) => {
    const low = (row + 1) * ROW_HEIGHT - 2;
    const y = (/** @type {number} */ level) => low - level * SWING;
    const steps = levels.map(([time, level]) => `H${x(time)}V${y(level)}`).join("");
    const d = `M${left} ${y(levels[0][1])}${steps}H${x(end)}`;
    return [
      svg("text", { x: left - 8, y: low - 2, "text-anchor": "end" }, name),
      svg("path", { class: "frame", d: `M${left} ${low}H${width}` }),
      svg("path", { class: "trace-fill", d: `${d}V${low}H${left}Z` }),
      svg("path", { class: "trace", d }),
    ];
  });
  if (cursor !== undefined)
    rows.push(svg("path", { class: "cursor", d: `M${x(cursor)} 0V${height}` }));
  picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
  picture.style.maxHeight = `${height}px`;
  picture.replaceChildren(...rows);
}
