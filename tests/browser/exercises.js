// Works each exercise as a student would, from nothing but what the page shows.

import assert from "node:assert/strict";
import { cheapestSums, squaresOf, written } from "./brute-force.js";
import { expectText } from "./expect.js";

/**
 * @typedef {import("playwright-core").Page} Page
 * @typedef {import("playwright-core").Locator} Locator
 */

const gray = (/** @type {number} */ count) => count ^ (count >> 1);
const numbersBelow = (/** @type {number} */ limit) => [...Array(limit).keys()];

/**
 * @param {Page} page
 * @param {number} width
 */
export async function typeShortAnswers(page, width) {
  const bits = (/** @type {number} */ word, /** @type {number} */ size) =>
    word.toString(2).padStart(size, "0");
  /** @type {Record<string, (numbers: string[], text: string) => string>} */
  const solvers = {
    changes: ([from, to]) => `${(+from ^ +to).toString(2).length} bits`,
    reflection: ([, count, size]) => bits(gray(+count), +size),
    "to-gray": ([word]) => bits(gray(parseInt(word, 2)), word.length),
    "to-binary": ([word]) =>
      bits(numbersBelow(64).map(gray).indexOf(parseInt(word, 2)), word.length),
    neighbours: ([minterm]) =>
      numbersBelow(width)
        .map((bit) => `m${+minterm ^ (1 << bit)}`)
        .join(" "),
    samples: ([, from, to], text) =>
      text.includes("Gray")
        ? `${from} or ${to}`
        : numbersBelow((+from ^ +to) + 1)
            .map((it) => +from ^ it)
            .join(),
  };
  for (const [name, solve] of Object.entries(solvers)) {
    const form = page.locator(`[data-exercise=${name}]`);
    const text = await form.locator(".question").innerText();
    const answer = solve(text.match(/\d+/g) ?? [], text);
    const isWord = /^[01]{3,}$/.test(answer);
    await form.locator("input").fill(isWord ? `${1 - +answer[0]}${answer.slice(1)}` : "99");
    await page.keyboard.press("Enter");
    await expectText(form, "output", /^✗ Not yet/);
    await form.locator("input").fill(answer);
    assert.match(await form.innerText(), /✓ Right\.\s+The working\n.*\d/, name);
  }
}

/**
 * @param {Locator} form
 * @returns {Promise<string>} The outputs of the function that it asks about.
 */
async function readFunction(form) {
  const text = await form.locator(".question .equation").innerText();
  const [variables, ones, dontCares = []] = [...text.matchAll(/\((.*?)\)/g)].map(([, list]) =>
    list.split(", "),
  );
  const outputs = numbersBelow(1 << variables.length).map((at) =>
    ones.includes(`${at}`) ? "1" : dontCares.includes(`${at}`) ? "X" : "0",
  );
  const drawn = await form.locator(".sheet [class^=output]").allTextContents();
  const square = (/** @type {number} */ at) => (gray(at >> 2) << 2) | gray(at & 3);
  assert.deepEqual(
    drawn,
    outputs.map((_, at) => outputs[square(at)]),
  );
  return outputs.join("");
}

/** @param {Page} page */
async function ringTheMap(page) {
  const form = page.locator("[data-exercise=grouping]");
  const outputs = await readFunction(form);
  const square = (/** @type {number} */ at) => form.locator(`.sheet [data-minterm="${at}"]`);
  const ring = async (/** @type {number[]} */ squares) => {
    for (const at of squares) await square(at).press("Space");
    await page.keyboard.press("Enter");
  };

  await square(0).press("ArrowLeft");
  await page.keyboard.press("ArrowUp");
  assert.equal(await form.locator(":focus").getAttribute("data-minterm"), "10", "the arrows wrap");
  await square(outputs.indexOf("0")).click();
  await form.getByText("Ring these squares").click();
  await expectText(form, "output", /^✗ .* cover a 0/);
  await form.locator("[name=unpick]").press("Enter");
  await ring([outputs.indexOf("1")]);
  await expectText(form, ".groups", /^△ p, .* could be larger/);
  for (const pattern of cheapestSums(outputs)[0]) await ring(squaresOf(pattern));
  await expectText(form, "output", /^△ .* not minimal.* redundant/);
  await form.getByText("Remove p").press("Enter");
  await expectText(form, "output", /^✓ .* Right, and minimal/);

  await form.locator("[name=new]").press("Enter");
  assert.notEqual(await readFunction(form), outputs);
  assert.equal(
    await form.locator(".groups li, .sheet .rings rect, output:not(:empty), [open]").count(),
    0,
  );
}

/** @param {Page} page */
async function seeTheCornersAsOneGroup(page) {
  const runsOffTwoEdges = await page.locator("[data-example] .rings").evaluate((rings) => {
    const edge = /** @type {SVGSVGElement} */ (rings).viewBox.baseVal;
    return [...rings.querySelectorAll("rect")]
      .map((ring) => ring.getBBox())
      .filter(({ x, width }) => x < edge.x || x + width > edge.x + edge.width)
      .filter(({ y, height }) => y < edge.y || y + height > edge.y + edge.height).length;
  });
  assert.equal(runsOffTwoEdges, 4);
}

/** @param {Page} page */
async function writeTheEquation(page) {
  const form = page.locator("[data-exercise=equation]");
  await form.locator("select").selectOption("dont-cares");
  const [sum] = cheapestSums(await readFunction(form));
  /** @type {[string, RegExp][]} */
  const attempts = [
    ["A + (B", /^… Column 5: /],
    [written(sum.slice(1)), /^✗ .* At m\d+, where A = /],
    [written([...sum, sum[0]]), /^△ .* not minimal/],
    [written(sum).toLowerCase().replaceAll("'", "’"), /^✓ Right, and minimal/],
  ];
  for (const [typed, reply] of attempts) {
    await form.locator("input").fill(typed);
    await page.keyboard.press("Enter");
    await expectText(form, "output", reply);
  }
}

/** @param {Page} page */
async function completeTheTable(page) {
  const form = page.locator("[data-exercise=next-state]");
  const cycle = (await form.locator(".question .equation").innerText()).split(" → ");
  await form.locator("input").first().fill("000");
  await expectText(form, "output", /^✗ .* row 000/);
  await form.locator("input").first().clear();
  for (const state of numbersBelow(8)) {
    const at = cycle.indexOf(state.toString(2).padStart(3, "0"));
    await page.keyboard.insertText(at < 0 ? "x" : cycle[at + 1]);
    await page.keyboard.press("Tab");
  }
  await expectText(form, "output", /^✓ Right/);
  await form.locator("select").selectOption("JK");
  await expectText(form, "thead", /Present\s+Next\s+J\s+K/);
}

/** @param {Page} page */
async function chooseEachAnswer(page) {
  let signs = "";
  for (const choice of await page.locator(".choice input").all()) {
    await choice.press("Space");
    signs += (await page.locator(".choice output").innerText())[0];
  }
  assert.equal(signs, "✗✓✗");
}

/**
 * These are the same at every width.
 * @param {Page} page
 */
export async function answerTheDesignExercises(page) {
  await seeTheCornersAsOneGroup(page);
  await ringTheMap(page);
  await writeTheEquation(page);
  await completeTheTable(page);
  await chooseEachAnswer(page);
}

/**
 * @param {Page} page
 * @param {string} file
 */
export async function repeatTheQuestions(page, file) {
  const questionsAt = async (/** @type {string} */ address) => {
    await page.goto(address);
    return page.locator(".question").allTextContents();
  };
  const first = await questionsAt(file);
  const fresh = await questionsAt(file);
  assert.notDeepEqual(fresh, first);
  const link = await page.locator("#same-questions").getAttribute("href");
  assert.deepEqual(await questionsAt(file + link), fresh);
}
