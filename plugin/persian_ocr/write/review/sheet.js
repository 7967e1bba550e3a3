// The pages and their lines, as page.py writes them. A place has an outline and a baseline, in page pixels.

/** @typedef {{outline: number[][], baseline: number[][]}} Place */

/**
 * @param {ParentNode} parent
 * @param {string} selector
 */
export const all = (parent, selector) =>
  /** @type {HTMLElement[]} */ ([...parent.querySelectorAll(selector)]);

/** @param {string} id of an input, an output or a button */
export const control = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

export const pages = all(document, "section");

/** @param {Element} node */
export const pageOf = (node) => node.closest("section") ?? pages[0];

/** @param {Element} page */
export const linesOn = (page) => all(page, "span.line");

/**
 * @param {EventTarget | null} node
 * @param {string} selector
 * @returns {HTMLElement | null}
 */
export const around = (node, selector) => (node instanceof Element ? node.closest(selector) : null);

/**
 * A line on the scan, and the same line in the text.
 * @param {HTMLElement} line
 */
export const twins = (line) => all(pageOf(line), `[data-line="${line.dataset.line}"]`);

/** @param {Element} line */
export const textOf = (line) => (line.textContent ?? "").replace(/\s+/g, " ").trim();

/**
 * @param {HTMLElement} line
 * @returns {Place}
 */
export function placeOf(line) {
  const [outline, baseline] = ["points", "data-baseline"].map((name) =>
    (twins(line)[0].getAttribute(name) ?? "").split(" ").map((pair) => pair.split(",").map(Number)),
  );
  return { outline, baseline };
}

/**
 * @param {string} name a class
 * @param {HTMLElement[]} lines Only these have it from now on.
 */
export function mark(name, lines) {
  for (const node of all(document, `.${name}`)) node.classList.remove(name);
  for (const node of lines.flatMap(twins)) node.classList.add(name);
}

/** @param {HTMLElement} line */
export function centre(line) {
  for (const node of twins(line)) node.scrollIntoView({ block: "center" });
}
