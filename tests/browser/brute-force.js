// A slow and plain judge of sums of products, which shares nothing with the lesson's minimiser.
// A product is a pattern such as "1-0", and a function is its column of outputs, such as "01X10011".

/**
 * @param {string} pattern
 * @returns {number[]}
 */
export function squaresOf(pattern) {
  if (!pattern.includes("-")) return [parseInt(pattern, 2)];
  return ["0", "1"].flatMap((bit) => squaresOf(pattern.replace("-", bit)));
}

/**
 * @param {number} size
 * @param {string} alphabet
 * @returns {string[]} Every string of that length.
 */
export function allStrings(size, alphabet) {
  if (size === 0) return [""];
  return allStrings(size - 1, alphabet).flatMap((start) =>
    [...alphabet].map((last) => start + last),
  );
}

const PRODUCTS = [3, 4].flatMap((size) =>
  allStrings(size, "01-").map((pattern) => ({ pattern, squares: squaresOf(pattern) })),
);

/**
 * @param {string} outputs
 * @returns {string[]} Every product that covers no 0, large or small.
 */
export function implicants(outputs) {
  return PRODUCTS.filter(
    ({ pattern, squares }) =>
      1 << pattern.length === outputs.length && squares.every((at) => outputs[at] !== "0"),
  ).map(({ pattern }) => pattern);
}

/**
 * @param {string[]} sum
 * @returns {number} A product outweighs any number of literals.
 */
export function price(sum) {
  return 100 * sum.length + sum.join("").replaceAll("-", "").length;
}

/**
 * Solves the problem for each set of 1s that can be left to cover.
 * @param {string} outputs
 * @returns {string[][]} Every cheapest sum, each in order.
 */
export function cheapestSums(outputs) {
  const mask = (/** @type {number[]} */ squares) =>
    squares.reduce((bits, at) => bits | (1 << at), 0);
  const products = implicants(outputs).map((pattern) => ({
    pattern,
    bits: mask(squaresOf(pattern)),
  }));
  /** @type {Map<number, string[][]>} */
  const solved = new Map([[0, [[]]]]);
  /** @type {(left: number) => string[][]} */
  const solve = (left) => {
    const known = solved.get(left);
    if (known) return known;
    const sums = products
      .filter(({ bits }) => bits & left & -left)
      .flatMap(({ pattern, bits }) => solve(left & ~bits).map((rest) => [pattern, ...rest].sort()));
    const least = Math.min(...sums.map(price));
    const best = [
      ...new Map(sums.filter((sum) => price(sum) === least).map((sum) => [`${sum}`, sum])).values(),
    ];
    solved.set(left, best);
    return best;
  };
  return solve(mask([...outputs].flatMap((output, at) => (output === "1" ? [at] : []))));
}

/**
 * @param {string} outputs
 * @param {string[]} sum
 * @returns {"right" | "partly" | "wrong"}
 */
export function deservedGrade(outputs, sum) {
  const ones = sum.flatMap(squaresOf);
  if ([...outputs].some((output, at) => output === (ones.includes(at) ? "0" : "1"))) return "wrong";
  return price(sum) === price(cheapestSums(outputs)[0]) ? "right" : "partly";
}

/**
 * @param {string[]} sum
 * @returns {string}
 */
export function written(sum) {
  const literal = (/** @type {string} */ bit, /** @type {number} */ at) =>
    bit === "-" ? "" : "ABCD"[at] + (bit === "0" ? "'" : "");
  return sum.map((pattern) => [...pattern].map(literal).join("")).join(" + ");
}
