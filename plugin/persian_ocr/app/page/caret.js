// The caret in a field of plain text, as offsets that stay valid when the field is redrawn.

/** @param {HTMLElement} field */
export const textOf = (field) => (field.textContent ?? "").replace(/\s+/g, " ").trim();

/**
 * @param {HTMLElement} field
 * @returns {number[]} where the selection starts and ends
 */
export function caretIn(field) {
  const selection = getSelection();
  if (!selection?.rangeCount || !field.contains(selection.anchorNode)) return [0, 0];
  const { startContainer, startOffset, endContainer, endOffset } = selection.getRangeAt(0);
  /** @type {[Node, number][]} */
  const ends = [
    [startContainer, startOffset],
    [endContainer, endOffset],
  ];
  return ends.map(([node, offset]) => {
    const before = new Range();
    before.setStart(field, 0);
    before.setEnd(node, offset);
    return before.toString().length;
  });
}

/**
 * @param {HTMLElement} field
 * @param {number} offset
 * @returns {[Node, number]}
 */
function pointAt(field, offset) {
  const walker = document.createTreeWalker(field, NodeFilter.SHOW_TEXT);
  for (let left = offset, node = walker.nextNode(); node; node = walker.nextNode()) {
    const length = node.textContent?.length ?? 0;
    if (left <= length) return [node, left];
    left -= length;
  }
  return [field, field.childNodes.length];
}

/**
 * @param {HTMLElement} field
 * @param {number[]} offsets
 */
export function setCaret(field, [start, end]) {
  getSelection()?.setBaseAndExtent(...pointAt(field, start), ...pointAt(field, end));
}
