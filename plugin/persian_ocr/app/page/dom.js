// Finding and making elements. Text always goes in as text, whatever it holds.

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const node = document.getElementById(id);
  if (!(node instanceof type)) throw new Error(`#${id} is no ${type.name}`);
  return node;
}

/** @param {string} id */
export const byId = (id) => find(id, HTMLElement);
/** @param {string} id */
export const button = (id) => find(id, HTMLButtonElement);
/** @param {string} id */
export const input = (id) => find(id, HTMLInputElement);
/** @param {string} id */
export const dialog = (id) => find(id, HTMLDialogElement);

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Child[]} children
 */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flatMap((child) => child || []));
  return node;
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {Node[]} children
 */
export function shape(tag, attributes = {}, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, `${value}`);
  node.append(...children);
  return node;
}

/**
 * Sets an element's text only if it differs, since a screen reader reads out every change.
 * @param {HTMLElement} node
 * @param {string} text
 */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/**
 * @param {Event} event
 * @param {string} selector
 */
export const hit = (event, selector) =>
  event.target instanceof Element ? event.target.closest(selector) : null;

/**
 * @template {{row: number, row_span: number, column_span: number}} Cell
 * @param {Cell[]} cells row by row
 * @param {(cell: Cell) => Child[]} contentOf
 */
export function tableOf(cells, contentOf) {
  const count = Math.max(...cells.map((cell) => cell.row + cell.row_span));
  const rows = Array.from({ length: count }, () => element("tr"));
  for (const cell of cells) {
    const spans = { rowSpan: cell.row_span, colSpan: cell.column_span };
    rows[cell.row].append(element("td", spans, ...contentOf(cell)));
  }
  return element("table", {}, ...rows);
}
