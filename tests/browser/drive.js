// Clicks through a lesson in headless Chromium, and fails on anything amiss. It prints what was done to
// each live schematic and what its wires then showed, for tests/lesson.rs to judge.
//
// Usage: node drive.js LESSON.html WIDTH [words] [design] [figures] [circuits] [reading] [seeds]

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { play } from "./circuits.js";
import { answerTheDesignExercises, repeatTheQuestions, typeShortAnswers } from "./exercises.js";
import { expectText } from "./expect.js";
import { meetEachTermDefined, readOnEachScreen, readOnPaper } from "./reading.js";

/** @typedef {import("playwright-core").Page} Page */

const [file, width] = [pathToFileURL(process.argv[2]).href, Number(process.argv[3])];
const parts = process.argv.slice(4);
const words = 1 << width;

/** @param {Page} page */
async function turnTheDisc(page) {
  await expectText(page, "[data-code=binary] output", /^✗ .* off by/);
  await expectText(page, "[data-code=gray] output", /^✓/);
  await page.locator("[name=tilt]").press("End");
  await expectText(page, "[data-code=binary] .worst", new RegExp(`is ${words / 2} sectors`));
  await expectText(page, "[data-code=gray] .worst", /is 1 sector\./);
  await page.locator("[name=tilt]").press("Home");
  await expectText(page, "[data-code=binary] .worst", /is 0 sectors/);
}

/**
 * @param {Page} page
 * @returns {Promise<string[]>} The code that it built.
 */
async function reflect(page) {
  await page.locator("#reflection [name=restart]").press("Enter");
  assert.equal(await page.locator(".lists > :last-child li").count(), 2);
  for (let step = 0; step < 2 * (width - 1); step++)
    await page.locator("#reflection [name=next]").press("Space");
  return page.locator(".lists > :last-child li").allTextContents();
}

/**
 * @param {Page} page
 * @param {string[]} code
 */
async function walk(page, code) {
  await page.locator("#walk [name=step]").press("Home");
  for (const word of code.slice(0, 9)) {
    assert.equal(await page.locator(".cube .current").textContent(), word);
    assert.equal(await page.locator(".map .current").textContent(), `m${parseInt(word, 2)}`);
    await page.locator("#walk [name=next]").press("Enter");
  }
}

/** @param {Page} page */
async function chooseEachPanel(page) {
  for (const button of await page.locator(".chooser input").all()) {
    await button.press("Space");
    const shown = page
      .locator(".chooser", { has: page.locator(":focus") })
      .locator("[data-when]:visible");
    assert.ok(
      (await shown.getAttribute("data-when"))?.split(" ").includes(await button.inputValue()),
    );
  }
}

/** @param {Page} page */
async function sampleTheGlitch(page) {
  await expectText(page, "[data-recording=binary] output", /^✗/);
  await expectText(page, "[data-recording=naive] output", /^✗/);
  await expectText(page, "[data-recording=direct] output", /^✓/);
  await page.locator("[name=time]").press("End");
  assert.equal(
    await page.locator(".recording output", { hasText: `for ${words / 2}, the new count` }).count(),
    3,
  );
}

/** @param {Page} page */
async function makeTheEdgesCoincide(page) {
  const [binary, gray] = ["src_bin", "src_gray"].map((it) => page.locator(`[data-register=${it}]`));
  const press = (/** @type {string} */ name) =>
    page.locator(`.crossing [name=${name}]`).press("Enter");
  const registers = () => page.locator(".lane .bits").allTextContents();
  await press("both");
  assert.deepEqual(await registers(), ["100", "1?1?1?", "011", "110", "1?10", "010"]);
  await expectText(binary, ".outcomes", /0, 1, 2, 3, 4, 5, 6 or 7/);
  await expectText(gray, ".outcomes", /count 3 or 4/);
  await binary.locator("button").last().press("Space");
  await gray.locator("button").click();
  await press("destination");
  assert.deepEqual(await registers(), ["100", "100", "110", "110", "110", "010"]);
  await expectText(binary, "output", /^✗ .* reads 6, but the count was 3 or 4/);
  await expectText(gray, "output", /^✓ .* reads 3/);
  await press("source");
  await press("destination");
  assert.deepEqual(await registers(), ["101", "101", "100", "111", "111", "110"]);
  await expectText(binary, ".arrivals", /3, 3, 6 ✗, 4$/);
  await expectText(page, ".live[data-circuit=sync] output", /src_gray\s.*_sync1\s.*_sync2\s/);
  await press("restart");
  assert.deepEqual(await registers(), ["011", "011", "011", "010", "010", "010"]);
}

const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) =>
    ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)),
  )
  .find(existsSync);
assert.ok(executablePath, "chromium is not on PATH");
const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic"],
});
try {
  const page = await browser.newPage({ offline: true });
  page.setDefaultTimeout(10_000);
  /** @type {string[]} */
  const complaints = [];
  page.on("console", (message) => complaints.push(`console: ${message.text()}`));
  page.on("pageerror", (error) => complaints.push(`error: ${error.message}`));
  page.on(
    "request",
    (request) =>
      request.url().split("?")[0] !== file && complaints.push(`request: ${request.url()}`),
  );
  await page.goto(`${file}?seed=${width}`);
  assert.deepEqual(complaints, []);

  /** @type {string[]} */
  let code = [];
  const figures = [];
  if (parts.includes("words")) await typeShortAnswers(page, width);
  if (parts.includes("design")) await answerTheDesignExercises(page);
  if (parts.includes("figures")) {
    await turnTheDisc(page);
    code = await reflect(page);
    await walk(page, code);
    await chooseEachPanel(page);
    await sampleTheGlitch(page);
    await makeTheEdgesCoincide(page);
  }
  if (parts.includes("circuits"))
    for (const figure of await page.locator(".live").all()) figures.push(await play(figure));
  if (parts.includes("reading")) {
    await meetEachTermDefined(page);
    await readOnEachScreen(page);
    await readOnPaper(page);
  }
  if (parts.includes("seeds")) await repeatTheQuestions(page, file);
  assert.deepEqual(complaints, []);
  console.log(JSON.stringify({ code, figures }));
} finally {
  await browser.close();
}
