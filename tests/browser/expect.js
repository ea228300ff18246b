import assert from "node:assert/strict";

/**
 * @param {import("playwright-core").Page | import("playwright-core").Locator} within
 * @param {string} selector
 * @param {RegExp} pattern
 */
export async function expectText(within, selector, pattern) {
  assert.match(await within.locator(selector).innerText(), pattern, selector);
}
