// The entry point: typing, pointing and shortcuts. Keys are matched by position, so any layout works.
import { toNextHit } from "review/search";
import { all, around, centre, control, mark, pageOf, pages, twins } from "review/sheet";
import { actions, magnify, show, view } from "review/viewer";
import { record, save, takeBack } from "review/work";

/**
 * @param {HTMLElement} node a line, or a word to select in one
 */
function enter(node) {
  const line = around(node, "span.line") ?? node;
  show(pages.indexOf(pageOf(line)));
  line.focus({ preventScroll: true });
  getSelection()?.selectAllChildren(node);
  if (node === line) getSelection()?.collapseToStart();
  centre(line);
}

/**
 * Enters the first match after the caret, or the last before it, on this page or the following ones.
 * @param {string} selector
 * @param {number} way
 */
function toNearest(selector, way) {
  const caret = around(document.activeElement, "span.line") && getSelection()?.anchorNode;
  const side = way > 0 ? Node.DOCUMENT_POSITION_FOLLOWING : Node.DOCUMENT_POSITION_PRECEDING;
  const lies = (/** @type {Node} */ node) =>
    !caret || (!node.contains(caret) && caret.compareDocumentPosition(node) & side);
  for (let n = view.shown; pages[n]; n += way) {
    const found = all(pages[n], selector)
      .filter(lies)
      .at(way > 0 ? 0 : -1);
    if (found) return enter(found);
  }
}

/** @param {number} way */
const toLine = (way) => toNearest("span.line", way);
/** @param {number} way */
const toDoubt = (way) => toNearest("span.line:not(.right) .doubtful, span.line:focus .doubtful", way);

/** @typedef {Record<string, (target: HTMLElement, shift: boolean) => unknown>} Keys */

/** @type {Keys} */
const TURNING = { PageUp: actions.previous, PageDown: actions.next };
/** @type {Keys} */
const IN_LINE = {
  ...TURNING,
  Enter: (line, shift) => {
    if (shift) takeBack(line);
    else record(line, "right");
    return shift ? enter(line) : toLine(1);
  },
  ArrowDown: () => toLine(1),
  ArrowUp: () => toLine(-1),
  Tab: (_, shift) => toDoubt(shift ? -1 : 1),
  Escape: (line) => line.blur(),
};
/** @type {Keys} */
const IN_SEARCH = { Enter: (_, shift) => toNextHit(shift ? -1 : 1), Escape: (box) => box.blur() };
/** @type {Keys} */
const VIEWING = {
  ...TURNING,
  KeyD: () => toDoubt(1),
  KeyP: actions.previous,
  ArrowLeft: actions.previous,
  KeyN: actions.next,
  ArrowRight: actions.next,
  Minus: actions.smaller,
  NumpadSubtract: actions.smaller,
  Equal: actions.larger,
  NumpadAdd: actions.larger,
  Digit0: () => magnify(1 / view.zoom),
  Slash: () => control("search").focus(),
};

/**
 * @param {KeyboardEvent} event
 * @returns {Keys}
 */
function keysFor({ target, ctrlKey, metaKey }) {
  if (ctrlKey || metaKey) return { KeyS: save };
  if (around(target, "span.line")) return IN_LINE;
  if (target === control("search")) return IN_SEARCH;
  return around(target, "button") ? VIEWING : { ...VIEWING, Enter: () => toLine(1) };
}

document.addEventListener("keydown", (event) => {
  const action = keysFor(event)[event.code === "NumpadEnter" ? "Enter" : event.code];
  if (!action || event.isComposing || event.altKey || !(event.target instanceof HTMLElement)) return;
  event.preventDefault();
  action(event.target, event.shiftKey);
});

// A line holds plain text, and only one line of it.
document.addEventListener("beforeinput", (event) => {
  if (!around(event.target, "span.line")) return;
  if (/^format|^insert(Paragraph|LineBreak|From)/.test(event.inputType)) event.preventDefault();
  const pasted = event.inputType === "insertFromPaste" && event.dataTransfer?.getData("text/plain");
  if (pasted) document.execCommand("insertText", false, pasted.replace(/\s+/g, " "));
});
document.addEventListener("input", ({ target }) => {
  const line = around(target, "span.line");
  if (line) record(line, "edited");
});
for (const name of ["focusin", "pointerover"]) {
  document.addEventListener(name, ({ target }) => {
    const line = around(target, ".line");
    mark("marked", line ? [line] : []);
  });
}
document.addEventListener("click", ({ target }) => {
  const line = around(target, ".line");
  if (line?.matches("polygon")) enter(twins(line)[1]);
  else if (line) twins(line)[0].scrollIntoView({ block: "center" });
});

show(0);
