// Works a live schematic, and reports what was done to it and what its wires then showed.

import assert from "node:assert/strict";

/**
 * Runs in the page.
 * @param {Element} figure
 * @param {(string | null)[]} controls The nets to click in turn. A null only looks.
 */
function clickAndLook(figure, controls) {
  return controls.map((control) => {
    figure.querySelector(`[role=button][data-net="${control}"]`)?.dispatchEvent(new Event("click"));
    const wires = [...figure.querySelectorAll(".wire")].map((wire) => ({
      net: Number(wire.getAttribute("data-net")),
      value: wire.getAttribute("data-value") === "1",
      thick: parseFloat(getComputedStyle(wire).strokeWidth) > 2,
    }));
    return { control, wires };
  });
}

/** @param {import("playwright-core").Locator} figure */
export async function play(figure) {
  const traceLength = () =>
    figure
      .locator(".trace")
      .last()
      .evaluate((trace) => trace.getBoundingClientRect().width);
  const lengthAtFirst = await traceLength();
  const netsOf = (/** @type {string} */ kind) =>
    figure
      .locator(`.schematic .${kind}`)
      .evaluateAll((all) => all.map((it) => it.dataset.net ?? ""));
  const [inputs, clocks] = [await netsOf("input"), await netsOf("clock")];
  const moments = await figure.evaluate(clickAndLook, [null]);

  // A real mouse and keyboard are slow, so they work one control, in the drawing and in the toolbar.
  const [first] = [...clocks, ...inputs];
  const symbol = figure.locator(`[role=button][data-net="${first}"]`);
  const button = figure.locator("button", {
    hasText: (await symbol.getAttribute("aria-label")) ?? "",
  });
  for (const act of [
    () => symbol.locator("path").click(),
    () => symbol.press("Enter"),
    () => button.press("Space"),
  ]) {
    await act();
    const [{ wires }] = await figure.evaluate(clickAndLook, [null]);
    moments.push({ control: first, wires });
  }

  // The clocks run, and then each input is flipped for one pulse of each, and flipped back.
  const turns =
    clocks.length === 0
      ? [...inputs, ...inputs.slice(1), ...inputs.slice(0, -1), ...inputs]
      : [...clocks, ...clocks, ...clocks, ...inputs.flatMap((input) => [input, ...clocks, input])];
  moments.push(...(await figure.evaluate(clickAndLook, turns)));
  assert.ok((await traceLength()) > lengthAtFirst, "the waveform grows");
  return { circuit: await figure.getAttribute("data-circuit"), moments };
}
