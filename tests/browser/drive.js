// Clicks through a lesson in headless Chromium, and fails on anything amiss. It prints what was done to
// each live schematic and what its wires then showed, for tests/lesson.rs to judge.
//
// Usage: node drive.js LESSON.html WIDTH

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const PHONE = { width: 360, height: 740 };
const [file, width] = [pathToFileURL(process.argv[2]).href, Number(process.argv[3])];
const words = 1 << width;

/**
 * @param {Page} page
 * @param {string} selector
 * @param {RegExp} pattern
 */
async function expectText(page, selector, pattern) {
  assert.match(await page.locator(selector).innerText(), pattern, selector);
}

/** @param {Page} page */
async function turnTheDisc(page) {
  await expectText(page, "[data-code=binary] output", /^✗ .* off by/);
  await expectText(page, "[data-code=gray] output", /^✓/);
  await page.locator("[name=tilt]").press("End");
  await expectText(page, "[data-code=binary] .worst", new RegExp(`is ${words / 2}\\.`));
  await expectText(page, "[data-code=gray] .worst", /is 1\./);
  await page.locator("[name=tilt]").press("Home");
  await expectText(page, "[data-code=binary] .worst", /is 0\./);
}

/**
 * @param {Page} page
 * @returns {Promise<string[]>} The code that it built.
 */
async function reflect(page) {
  await page.locator("#reflection [name=restart]").press("Enter");
  assert.equal(await page.locator(".lists li").count(), 2);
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
    await page.locator(".recording output", { hasText: `= ${words / 2}, the new count` }).count(),
    3,
  );
}

/**
 * @param {Page} page
 * @param {string[]} code
 */
async function answerTheExercises(page, code) {
  const given = (/** @type {string} */ id) => page.locator(`${id} .exercise code`).innerText();
  const answers = {
    "#disc": `${width}`,
    "#reflection": code[code.indexOf(await given("#reflection")) + 1],
    "#walk": `${words / 2}`,
    "#derivation": code[parseInt(await given("#derivation"), 2)],
    "#live": code
      .indexOf(await given("#live"))
      .toString(2)
      .padStart(width, "0"),
  };
  for (const [id, answer] of Object.entries(answers)) {
    await page.locator(`${id} .exercise input`).fill("0".repeat(answer.length));
    await expectText(page, `${id} .exercise output`, /^✗ Not yet/);
    await page.locator(`${id} .exercise input`).fill(answer);
    await expectText(page, `${id} .exercise output`, /^✓ Right/);
  }
  for (const form of await page.locator(".exercise:has(fieldset)").all()) {
    let signs = "";
    for (const choice of await form.locator("input").all()) {
      await choice.press("Space");
      signs += (await form.locator("output").innerText())[0];
    }
    assert.equal([...signs].sort().join(""), "✓✗✗");
  }
}

/**
 * Works the controls in turn by mouse and by keyboard, in the toolbar and in the drawing.
 * @param {import("playwright-core").Locator} figure
 */
async function play(figure) {
  const wires = () =>
    figure.locator(".wire").evaluateAll((all) =>
      all.map((wire) => ({
        net: Number(wire.dataset.net),
        value: wire.dataset.value === "1",
        thick: parseFloat(getComputedStyle(wire).strokeWidth) > 2,
      })),
    );
  const traceLength = () =>
    figure
      .locator(".trace")
      .last()
      .evaluate((trace) => trace.getBoundingClientRect().width);
  const lengthAtFirst = await traceLength();
  const inputs = await figure.locator(".schematic .input").all();
  const clocks = await figure.locator(".schematic .clock").all();
  // The clocks run, and then each input is flipped for one pulse of each, and flipped back.
  const turns =
    clocks.length === 0
      ? [...inputs, ...inputs.slice(1), ...inputs.slice(0, -1), ...inputs]
      : [...clocks, ...clocks, ...clocks, ...inputs.flatMap((input) => [input, ...clocks, input])];
  /** @type {{ control: string | null, wires: Awaited<ReturnType<typeof wires>> }[]} */
  const moments = [{ control: null, wires: await wires() }];
  for (const [action, symbol] of turns.entries()) {
    const name = (await symbol.getAttribute("aria-label")) ?? "";
    const button = figure.locator("button", { hasText: name });
    await [
      () => symbol.locator("path").click(),
      () => symbol.press("Enter"),
      () => button.press("Space"),
    ][action % 3]();
    moments.push({ control: await symbol.getAttribute("data-net"), wires: await wires() });
  }
  assert.ok((await traceLength()) > lengthAtFirst, "the waveform grows");
  return { circuit: await figure.getAttribute("data-circuit"), moments };
}

/** @param {Page} page */
async function fitsAPhoneAndPaper(page) {
  await page.setViewportSize(PHONE);
  assert.ok((await page.evaluate(() => document.documentElement.scrollWidth)) <= PHONE.width);
  await page.emulateMedia({ media: "print" });
  assert.equal(await page.locator("button:visible").count(), 0);
  assert.equal(
    await page.locator(".live .schematic:visible").count(),
    await page.locator(".live").count(),
  );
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
    (request) => request.url() !== file && complaints.push(`request: ${request.url()}`),
  );
  await page.goto(file);
  assert.deepEqual(complaints, []);

  await turnTheDisc(page);
  const code = await reflect(page);
  await walk(page, code);
  await chooseEachPanel(page);
  await sampleTheGlitch(page);
  await answerTheExercises(page, code);
  const figures = [];
  for (const figure of await page.locator(".live").all()) figures.push(await play(figure));
  await fitsAPhoneAndPaper(page);
  assert.deepEqual(complaints, []);
  console.log(JSON.stringify({ code, figures }));
} finally {
  await browser.close();
}
