// A drawing shrinks only while its labels can be read. Past that it scrolls inside its own box.

import { all } from "./dom.js";

const SMALLEST_LABEL_PIXELS = 10;

/** @param {HTMLElement} box */
export function startScrollBox(box) {
  for (const picture of all(box, ":scope > svg", SVGSVGElement)) {
    const sizes = all(picture, "text", SVGElement).map((text) =>
      parseFloat(getComputedStyle(text).fontSize),
    );
    const leastScale = SMALLEST_LABEL_PIXELS / Math.min(...sizes);
    picture.style.minWidth = `${Math.ceil(picture.viewBox.baseVal.width * leastScale)}px`;
  }
  new ResizeObserver(() => {
    const isCut = box.scrollWidth > box.clientWidth + 1;
    box.classList.toggle("cut", isCut);
    // The arrow keys scroll a box only if it can take the focus.
    if (isCut) box.tabIndex = 0;
  }).observe(box);
}

/**
 * Scrolls the box that holds `part` sideways until it shows, and leaves the page where it is.
 * @param {Element} part
 */
export function reveal(part) {
  const box = part.closest(".scroll");
  if (!box) return;
  const [inner, outer] = [part, box].map((element) => element.getBoundingClientRect());
  box.scrollLeft += Math.min(0, inner.left - outer.left) + Math.max(0, inner.right - outer.right);
}
