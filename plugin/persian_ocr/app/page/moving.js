// Moving the caret: from line to line, and from one doubtful word to the next, across pages.
import { caretIn, setCaret } from "./caret.js";
import { chosenPassage, showDocument, showsDocument, toNextPassage, updateDocument } from "./document.js";
import { byId } from "./dom.js";
import { say } from "./language.js";
import { choose, isField } from "./lines.js";
import { notify } from "./notice.js";
import { further } from "./order.js";
import { outlineOf, stopUnder } from "./scan.js";
import { on, open } from "./state.js";
import { turnTo } from "./views.js";

/** @import { Stop } from "./state.js" */
/** @import { PageSummary } from "./records.js" */

/**
 * @param {Stop} stop
 * @param {Element} [word] to select in it
 */
export function enter(stop, word) {
  choose(stop);
  const node = showsDocument() ? chosenPassage() : stop.node;
  node?.focus({ preventScroll: true });
  node?.scrollIntoView({ block: "center", inline: "nearest" });
  if (word) getSelection()?.selectAllChildren(word);
  else if (isField(stop) && node === stop.node) setCaret(stop.node, [0, 0]);
}

/** Returns the focus to the selected line after a tool has taken it. */
export function refocus() {
  const node = showsDocument() ? chosenPassage() : open.chosen?.node;
  if (node !== document.activeElement) node?.focus({ preventScroll: true });
  node?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** @param {boolean} shown */
export function switchToDocument(shown) {
  showDocument(shown);
  if (open.chosen) enter(open.chosen);
}

/**
 * The stops after the chosen one, or before it, from the nearest on.
 * @param {number} way
 */
function stopsBeyond(way) {
  const stops = way > 0 ? open.stops : [...open.stops].reverse();
  return stops.slice(open.chosen ? stops.indexOf(open.chosen) + 1 : 0);
}

/**
 * Looks for a match on this page, and then on the other pages that may have one.
 * @param {number} way
 * @param {(page: PageSummary) => unknown} mayHave
 * @param {() => boolean | Promise<boolean>} seek
 * @param {import("./language.js").Phrase} failure
 */
async function onFurtherPages(way, mayHave, seek, failure) {
  const ahead = further(way);
  const [start, key] = [open.number, open.chosen?.key];
  for (const page of ahead.filter(mayHave)) {
    await turnTo(page.number);
    if (await seek()) return;
  }
  await turnTo(start);
  const stop = open.stops.find((own) => own.key === key);
  if (stop && stop !== open.chosen) enter(stop);
  notify(say(ahead.some((page) => page.status === "waiting") ? "restUnread" : failure));
}

/**
 * @param {number} way
 * @param {boolean} all whether figures and empty cells count too
 */
export function toNextStop(way, all) {
  const seek = () => {
    if (showsDocument()) return toNextPassage(way);
    const stop = stopsBeyond(way).find((own) => all || own.line);
    if (stop) enter(stop);
    return Boolean(stop);
  };
  if (seek()) return;
  const seekThere = () => (showsDocument() ? updateDocument().then(seek) : seek());
  return onFurtherPages(way, (page) => page.lines, seekThere, way > 0 ? "lastLine" : "firstLine");
}

/**
 * @param {Stop} stop
 * @param {number} way
 */
function doubtIn(stop, way) {
  const words = [...stop.node.querySelectorAll(".doubtful")].filter((word) => word.textContent?.trim());
  if (stop !== open.chosen || stop.node !== document.activeElement) return words.at(way > 0 ? 0 : -1);
  const [start, end] = caretIn(stop.node);
  const offsetOf = (/** @type {Element} */ word) => {
    const before = new Range();
    before.setStart(stop.node, 0);
    before.setEndBefore(word);
    return before.toString().length;
  };
  return way > 0
    ? words.find((word) => offsetOf(word) >= end)
    : words.findLast((word) => offsetOf(word) < start);
}

/** @param {number} way */
export function toNextDoubt(way) {
  showDocument(false);
  const seek = () => {
    const unchecked = stopsBeyond(way).filter((stop) => stop.node.dataset.state !== "checked");
    for (const stop of open.chosen ? [open.chosen, ...unchecked] : unchecked) {
      const word = doubtIn(stop, way);
      if (!word) continue;
      enter(stop, word);
      return true;
    }
    return false;
  };
  return seek() || onFurtherPages(way, (page) => page.doubts, seek, "noMoreDoubts");
}

let shownKey = "";
on(["chosen"], () => {
  const key = `${open.number} ${open.chosen?.key}`;
  const [box, pane] = [outlineOf(open.chosen?.key ?? ""), byId("scan")].map((node) =>
    node?.getBoundingClientRect(),
  );
  if (key !== shownKey && box && pane && (box.top < pane.top || box.bottom > pane.bottom)) {
    byId("scan").scrollBy(0, (box.top + box.bottom - pane.top - pane.bottom) / 2);
  }
  shownKey = key;
});
byId("scan").addEventListener("click", (event) => {
  const stop = !document.body.dataset.drawing && stopUnder(event);
  if (stop) enter(stop);
});
byId("document").addEventListener("dblclick", () => switchToDocument(false));
