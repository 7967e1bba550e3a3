// Every command, with its button and its key. Keys are matched by position, so any layout works.
import { blockTool } from "./blocks.js";
import { showsDocument } from "./document.js";
import { byId, find, hit, input } from "./dom.js";
import { draw, drawingKey } from "./drawing.js";
import { check, step, takeBack } from "./editing.js";
import { isField } from "./lines.js";
import { enter, refocus, switchToDocument, toNextDoubt, toNextStop } from "./moving.js";
import { turn } from "./order.js";
import { editPaper } from "./paper.js";
import { openReplace } from "./replace.js";
import { zoomLevel, zoomTo } from "./scan.js";
import { toNextHit } from "./search.js";
import { open } from "./state.js";
import { inTurn } from "./turns.js";

/** @typedef {Record<string, (shift: boolean) => unknown>} Commands */

const ZOOM_STEP = 1.25;

/** @type {Commands} By the ids of their buttons. */
const TOOLS = {
  previous: () => turn(-1),
  next: () => turn(1),
  smaller: () => zoomTo(zoomLevel() / ZOOM_STEP),
  larger: () => zoomTo(zoomLevel() * ZOOM_STEP),
  "draw-line": () => draw("line"),
  "draw-picture": () => draw("picture"),
  "draw-table": () => draw("table"),
  corners: editPaper,
  join: () => blockTool("join-previous"),
  split: () => blockTool("split"),
  earlier: () => blockTool("earlier"),
  later: () => blockTool("later"),
  undo: () => step("undo"),
  redo: () => step("redo"),
  replace: openReplace,
  "show-lines": () => switchToDocument(false),
  "show-document": () => switchToDocument(true),
};

/** @param {string} id */
function openMenu(id) {
  const menu = find(id, HTMLDetailsElement);
  menu.open = !menu.inert;
  menu.querySelector("button")?.focus();
}

/** @type {Commands} */
const WITH_ALT = {
  KeyJ: TOOLS.join,
  KeyS: TOOLS.split,
  ArrowUp: TOOLS.earlier,
  ArrowDown: TOOLS.later,
  KeyL: TOOLS["draw-line"],
  KeyI: TOOLS["draw-picture"],
  KeyT: TOOLS["draw-table"],
  KeyC: TOOLS.corners,
  KeyG: () => openMenu("grid"),
  KeyR: () => byId("role").focus(),
  KeyV: () => switchToDocument(!showsDocument()),
  KeyK: () => byId("dispute").querySelector("button:not([hidden])")?.closest("button")?.focus(),
};

/** @type {Commands} */
const WITH_CONTROL = {
  KeyZ: (shift) => step(shift ? "redo" : "undo"),
  KeyY: TOOLS.redo,
  KeyH: openReplace,
  KeyF: () => input("search").focus(),
};

/** @type {Commands} */
const TURNING = { PageUp: TOOLS.previous, PageDown: TOOLS.next };
/** @type {Commands} */
const STEPPING = { ArrowDown: () => toNextStop(1, true), ArrowUp: () => toNextStop(-1, true) };

/** @type {Commands} */
const IN_FIELD = {
  ...TURNING,
  ...STEPPING,
  Enter: (shift) => {
    if (shift) return takeBack();
    check();
    return toNextStop(1, !open.chosen?.line);
  },
  Tab: (shift) => toNextDoubt(shift ? -1 : 1),
  Escape: () => byId("lines").focus({ preventScroll: true }),
};

/** @type {Commands} */
const IN_SEARCH = {
  Enter: (shift) => toNextHit(shift ? -1 : 1),
  Escape: () => (open.chosen ? enter(open.chosen) : input("search").blur()),
};

function goIn() {
  const isOnFigure = open.chosen?.node === document.activeElement && open.chosen && !isField(open.chosen);
  if (open.chosen && !isOnFigure) return switchToDocument(false);
  return toNextStop(1, false);
}

/** @type {Commands} */
const VIEWING = {
  ...TURNING,
  KeyD: (shift) => toNextDoubt(shift ? -1 : 1),
  KeyP: TOOLS.previous,
  KeyN: TOOLS.next,
  ArrowLeft: () => turn(document.dir === "rtl" ? 1 : -1),
  ArrowRight: () => turn(document.dir === "rtl" ? -1 : 1),
  Minus: TOOLS.smaller,
  NumpadSubtract: TOOLS.smaller,
  Equal: TOOLS.larger,
  NumpadAdd: TOOLS.larger,
  Digit0: () => zoomTo(1),
  Slash: WITH_CONTROL.KeyF,
  KeyG: () => input("jump").focus(),
};

/** @param {KeyboardEvent} event */
function commandsFor(event) {
  const inBox = hit(event, "input:not([type=checkbox])");
  if (event.ctrlKey && event.altKey) return {}; // AltGr, which types a letter
  if (event.altKey) return WITH_ALT;
  // Native input fields keep the browser's own undo.
  if (event.ctrlKey || event.metaKey) return inBox ? { KeyH: openReplace } : WITH_CONTROL;
  if (inBox) return inBox === input("search") ? IN_SEARCH : {};
  if (hit(event, ".field")) return IN_FIELD;
  if (hit(event, "select")) return { Escape: refocus };
  if (hit(event, "details")) return {};
  if (hit(event, "#list")) return { ...VIEWING, ArrowDown: TOOLS.next, ArrowUp: TOOLS.previous };
  if (hit(event, "#lines, #document")) return { ...VIEWING, ...STEPPING, Enter: goIn };
  return hit(event, "button, a") ? VIEWING : { ...VIEWING, Enter: goIn };
}

document.addEventListener("keydown", (event) => {
  if (!open.id || event.isComposing || hit(event, "dialog")) return;
  if (drawingKey(event)) return event.preventDefault();
  const commands = /** @type {Commands} */ (commandsFor(event));
  const command = commands[event.code === "NumpadEnter" ? "Enter" : event.code];
  if (!command) return;
  event.preventDefault();
  inTurn(() => command(event.shiftKey));
});
for (const [id, tool] of Object.entries(TOOLS)) {
  // A drag may follow at once, so drawing begins even while an edit is on its way.
  const run = id.startsWith("draw-") ? () => tool(false) : () => inTurn(() => tool(false));
  byId(id).addEventListener("click", run);
}
