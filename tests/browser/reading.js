// Whether the page can be read: by a newcomer, on a phone and on paper.

import assert from "node:assert/strict";

/** @typedef {import("playwright-core").Page} Page */

/** A narrow phone, a window in which figures have just come side by side, and a laptop. */
const SCREEN_WIDTHS = [320, 860, 1280];
const SMALLEST_TEXT_PIXELS = 10;
const TERMS = [
  "word",
  "XOR",
  "minterm",
  "K-map",
  "Σm",
  "don’t-care",
  "literal",
  "product",
  "minimal",
  "gate",
  "flip-flop",
  "clock",
  "register",
  "parity",
  "net",
  "synchroniser",
];

/** @param {Page} page */
export async function meetEachTermDefined(page) {
  const { defined, early, unexplainedNets } = await page.locator("main").evaluate((main) => {
    const found = (/** @type {string} */ selector) => [...main.querySelectorAll(selector)];
    const name = (/** @type {Element} */ element) => element.textContent.replace(/\[\d+\]$/, "");
    const passages = found("p, dt, dd, li, th, h3, output, figcaption, label");
    const isUsedEarlier = (/** @type {Element} */ term) => {
      const use = new RegExp(
        `(?<![\\w-])${term.textContent}s?(?![\\w-])`,
        /^[A-Z]+$/.test(term.textContent) ? "" : "i",
      );
      return !passages.find((passage) => use.test(passage.textContent))?.contains(term);
    };
    const explained = found("dt code").map(name);
    return {
      defined: found("dfn").map((term) => term.textContent.toLowerCase()),
      early: found("dfn").filter(isUsedEarlier).map(name),
      unexplainedNets: found(".live .name")
        .map(name)
        .filter((it) => !/^n\d+$/.test(it) && !explained.includes(it)),
    };
  });
  const missing = TERMS.filter((term) => !defined.includes(term.toLowerCase()));
  assert.deepEqual(
    { missing, early, unexplainedNets },
    { missing: [], early: [], unexplainedNets: [] },
  );
}

/**
 * Runs in the page.
 * @returns {[chapter: string, pixels: number][]} The smallest text in each, as it is rendered.
 */
function smallestTexts() {
  const size = (/** @type {Element} */ element) => {
    const matrix = element instanceof SVGGraphicsElement ? element.getScreenCTM() : null;
    const scale = matrix ? Math.hypot(matrix.a, matrix.b) : 1;
    return parseFloat(getComputedStyle(element).fontSize) * scale;
  };
  const hasText = (/** @type {Element} */ element) =>
    [...element.childNodes].some((node) => node instanceof Text && node.data.trim()) &&
    element.checkVisibility();
  return [...document.querySelectorAll("header, section, footer")].map((chapter) => [
    chapter.id || chapter.localName,
    Math.min(...[...chapter.querySelectorAll("*")].filter(hasText).map(size)),
  ]);
}

/** @param {Page} page */
export async function readOnEachScreen(page) {
  await page.evaluate(() => {
    document.querySelectorAll("[data-when]").forEach((panel) => panel.removeAttribute("hidden"));
    document.querySelectorAll("details").forEach((working) => (working.open = true));
  });
  for (const width of SCREEN_WIDTHS) {
    await page.setViewportSize({ width, height: 740 });
    // Waveforms are redrawn in the frame after a change of size.
    await page.evaluate(
      () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
    );
    const tiny = (await page.evaluate(smallestTexts)).filter(
      ([, pixels]) => pixels < SMALLEST_TEXT_PIXELS - 0.01,
    );
    assert.deepEqual(tiny, [], `tiny text at ${width} px, in ${tiny.map(([chapter]) => chapter)}`);
    assert.ok(
      (await page.evaluate(() => document.documentElement.scrollWidth)) <= width,
      `the page fits ${width} px`,
    );
  }
}

/** @param {Page} page */
export async function readOnPaper(page) {
  await page.setViewportSize({ width: 720, height: 1000 });
  await page.emulateMedia({ media: "print" });
  assert.equal(await page.locator("button:not(.bit):visible").count(), 0);
  assert.equal(
    await page.locator(".live .schematic:visible").count(),
    await page.locator(".live").count(),
  );
  assert.equal(await page.locator(".sheet .board:visible").count(), 2);
  const isCutOff = (/** @type {Element[]} */ boxes) =>
    boxes.some((box) => box.scrollWidth > box.clientWidth + 1);
  assert.ok(!(await page.locator(".scroll").evaluateAll(isCutOff)), "paper cannot scroll");
}
