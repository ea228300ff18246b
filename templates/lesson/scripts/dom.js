// Finding and making elements.

/**
 * Every match, each of which must be a `type`.
 * @template {Element} T
 * @param {ParentNode} root
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T[]}
 */
export function all(root, selector, type) {
  return [...root.querySelectorAll(selector)].map((found) => {
    if (found instanceof type) return found;
    throw new TypeError(`${selector} is no ${type.name}`);
  });
}

/**
 * @template {Element} T
 * @param {ParentNode} root
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
export function one(root, selector, type) {
  const [found] = all(root, selector, type);
  if (!found) throw new TypeError(`there is no ${selector}`);
  return found;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 * @returns {SVGElement}
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function html(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

const SIGNS = { right: "✓", partly: "△", wrong: "✗", unread: "…" };

/**
 * Shows the grade by a sign as well as by colour.
 * @param {Element} output
 * @param {import("./marking/wording.js").Mark} mark
 */
export function showMark(output, { grade, text }) {
  output.className = grade;
  output.textContent = `${SIGNS[grade]} ${text}`.trimEnd();
}

/**
 * @param {Element} output
 * @param {boolean} isRight
 * @param {string} text
 */
export function judge(output, isRight, text) {
  showMark(output, { grade: isRight ? "right" : "wrong", text });
}

/**
 * @param {number} length
 * @returns {number[]} 0, 1 and so on.
 */
export function range(length) {
  return [...Array(length).keys()];
}
