// The page's blocks, with each line's picture above a field that holds its text.
import { caretIn, setCaret, textOf } from "./caret.js";
import { byId, element, setText, tableOf } from "./dom.js";
import { listed, roleName, say } from "./language.js";
import { outbox } from "./outbox.js";
import { linePicture } from "./scan.js";
import { emit, on, open } from "./state.js";

/** @import { BlockView, CellView, LineView, PageView } from "./records.js" */
/** @import { Stop } from "./state.js" */

const pane = byId("lines");
/** @type {Record<string, string>} */
const LANGUAGE_TAGS = { fas: "fa", ara: "ar", eng: "en" };
/** @type {Map<BlockView, HTMLElement>} */
const frames = new Map();

/** @param {PageView | null} view */
export const tagOf = (view) => LANGUAGE_TAGS[view?.language ?? ""] ?? "";

/** @param {EventTarget | null} node */
export const stopOf = (node) => open.stops.find((stop) => stop.node === node);

/** @param {Stop} stop */
export const isField = (stop) => Boolean(stop.line || stop.cell);

/**
 * @param {Omit<Stop, "node" | "was">} stop
 * @param {(Node | string)[]} content
 */
function field(stop, content) {
  const node = element(
    "div",
    { className: "field", contentEditable: "true", spellcheck: false, tabIndex: -1, role: "textbox" },
    ...content,
  );
  node.dir = stop.line ? (stop.line.left_to_right ? "ltr" : "rtl") : "auto";
  node.dataset.state = stop.line?.state ?? (content.length ? "edited" : "read");
  node.ariaLabel = stop.line
    ? say("lineNumber", stop.line.index + 1)
    : say("cell", (stop.cell?.row ?? 0) + 1, (stop.cell?.column ?? 0) + 1);
  open.stops.push({ ...stop, node, was: textOf(node) });
  return node;
}

/**
 * @param {BlockView} block
 * @param {LineView} line
 * @param {CellView} [cell]
 */
function row(block, line, cell) {
  const words = line.words.flatMap(({ text, doubtful, confidence }, n) => {
    const title = doubtful ? say("confidence", Math.round(100 * confidence)) : "";
    return [n ? " " : "", doubtful ? element("span", { className: "doubtful", title }, text) : text];
  });
  const text = field({ key: `line ${line.place.outline}`, block, line, cell }, words.filter(Boolean));
  return element("div", { className: "row", dir: text.dir }, linePicture(line), text);
}

/**
 * @param {BlockView} block
 * @param {CellView} cell
 */
function cellContent(block, cell) {
  const rows = cell.lines.map((line) => row(block, line, cell));
  if (rows.length && !cell.typed) return rows;
  const key = `cell ${cell.row} ${cell.column} ${cell.place.outline}`;
  return [...rows, field({ key, block, cell }, cell.typed ? [cell.typed] : [])];
}

/** @param {BlockView} block */
function contentOf(block) {
  if (block.cells.length) {
    const table = tableOf(block.cells, (cell) => cellContent(block, cell));
    return [element("div", { className: "table", dir: "rtl" }, table)];
  }
  if (block.lines.length) return block.lines.map((line) => row(block, line));
  const [start, end] = block.shape;
  const place = { outline: block.shape, baseline: [start, end] };
  const picture = linePicture({ ...BARE_LINE, place, shape: place, size: usualSize() });
  const node = element("figure", { tabIndex: -1, ariaLabel: roleName(block.role) }, picture);
  open.stops.push({ key: `figure ${block.place.outline}`, node, block, was: "" });
  return [node];
}

const BARE_LINE = { index: 0, left_to_right: false, words: [], state: "read" };

function usualSize() {
  const sizes = open.view?.blocks.flatMap((block) => block.lines.map((line) => line.size)) ?? [];
  return 2 * (sizes.sort((a, b) => a - b)[sizes.length >> 1] ?? 30); // figures are shown at half size
}

/**
 * A block's role in the whole document, or its role on the page until the document has loaded.
 * @param {BlockView} block
 */
export function useOf(block) {
  const isCurrent = open.document?.version === open.view?.version;
  const use = isCurrent ? open.document?.uses.find((own) => own.block === block.index) : undefined;
  return use ?? { block: block.index, role: block.role, level: block.level, continues: false };
}

function showLabels() {
  for (const [block, frame] of frames) {
    const { role, level, continues } = useOf(block);
    frame.dataset.role = role;
    const label = frame.querySelector("h3");
    if (label) setText(label, listed([roleName(role, level), continues && say("continues")]));
  }
}

/** @param {Stop} stop */
const unsavedFor = (stop) =>
  outbox.entries.findLast(
    ({ job, page, key }) => job === open.id && page === open.number && key === stop.key,
  );

// Text that the server has yet to store is shown, and is marked as such.
function showUnsaved() {
  for (const stop of open.stops) {
    const text = unsavedFor(stop)?.body.text;
    stop.node.classList.toggle("unsaved", text !== undefined);
    if (typeof text === "string" && text !== stop.was) {
      stop.node.textContent = stop.was = text;
    }
  }
}

/** @param {Stop | null} stop */
export function choose(stop) {
  open.chosen = stop;
  for (const [block, frame] of frames) frame.classList.toggle("chosen", block === stop?.block);
  emit("chosen");
}

/**
 * Finds the caret stop that replaces an old one, for example after a table's grid has changed.
 * @param {Stop} old
 */
function successor(old) {
  const same = open.stops.find((stop) => stop.key === old.key);
  const { cell } = old;
  if (same || !cell) return same;
  const distance = (/** @type {Stop} */ { cell: other }) =>
    other ? Math.abs(other.row - cell.row) + Math.abs(other.column - cell.column) : Infinity;
  return open.stops
    .filter((stop) => stop.block.index === old.block.index)
    .sort((a, b) => distance(a) - distance(b))[0];
}

/**
 * Draws the open page, and leaves the caret where it was.
 * @param {number} [heldVersion] If it is given, the field in hand keeps the text of that version, so
 *   that nothing changes under the person's fingers. Typing on in it may then be a conflict.
 */
export function drawLines(heldVersion) {
  const old = open.chosen;
  const caret = old?.node === document.activeElement ? caretIn(old.node) : null;
  const { scrollTop } = pane;
  open.stops = [];
  frames.clear();
  for (const block of open.view?.blocks ?? []) {
    frames.set(block, element("section", {}, element("h3", { dir: document.dir }), ...contentOf(block)));
  }
  Object.assign(pane, { lang: tagOf(open.view), dir: open.view?.language === "eng" ? "ltr" : "rtl" });
  pane.replaceChildren(...frames.values());
  const now = old && successor(old);
  if (old && now && caret && heldVersion !== undefined && now.was !== old.was) {
    now.node.replaceChildren(...old.node.childNodes);
    now.node.dataset.state = old.node.dataset.state;
    Object.assign(now, { was: old.was, version: old.version ?? heldVersion });
  }
  showUnsaved();
  showLabels();
  pane.scrollTop = scrollTop;
  emit("page");
  choose(now ?? null);
  if (caret) (now?.node ?? pane).focus({ preventScroll: true });
  if (caret && now && isField(now)) setCaret(now.node, caret);
}

on(["outbox"], showUnsaved);
on(["document"], showLabels);
on(["turned"], () => pane.scrollTo(0, 0));
pane.addEventListener("focusin", ({ target }) => {
  const stop = stopOf(target);
  if (stop && stop !== open.chosen) choose(stop);
});
