// Opens a page and keeps it in step with the server. Only that page is drawn; its neighbours
// are fetched ahead.
import { byId, element, setText } from "./dom.js";
import { say, warning, why } from "./language.js";
import { drawLines } from "./lines.js";
import { outbox } from "./outbox.js";
import { ask } from "./server.js";
import { emit, on, open, pagePath, pages } from "./state.js";

/** @import { PageView } from "./records.js" */

const KEPT = 8; // pages
/** @type {Map<string, PageView>} By their paths. */
const fetchedViews = new Map();
/** @type {Map<string, number>} The versions that our own edits have made, which may be ahead of the job's news. */
const savedVersions = new Map();
let isComposing = false;

/** @param {number} number */
const newest = (number) =>
  Math.max(pages()[number - 1]?.version ?? 0, savedVersions.get(pagePath(number)) ?? 0);

/**
 * @param {number} number
 * @returns {Promise<PageView | null>} null if it is not read
 */
async function viewOf(number) {
  const path = pagePath(number);
  if (pages()[number - 1]?.status !== "read") return null;
  let view = fetchedViews.get(path);
  while (!view || (path === pagePath(number) && view.version < newest(number))) {
    view = /** @type {PageView} */ (await ask("GET", `${path}/view`));
    if (view.version < newest(number) && !savedVersions.has(path)) break; // the store was put back from a backup
    savedVersions.delete(path);
  }
  fetchedViews.delete(path);
  fetchedViews.set(path, view);
  for (const old of [...fetchedViews.keys()].slice(0, -KEPT)) fetchedViews.delete(old);
  return view;
}

/** @param {number | undefined} number */
export function fetchAhead(number) {
  if (number) viewOf(number).catch(() => {}); // whatever is wrong is said when the page is wanted
}

function showAbsence() {
  const page = pages()[open.number - 1];
  byId("absent").hidden = Boolean(open.view) || !page;
  byId("panes").hidden = !open.view;
  setText(byId("warnings"), open.view?.warnings.map(warning).join(" ") ?? "");
  if (page?.status !== "failed")
    return setText(byId("absent"), page?.status === "waiting" ? say("why unread") : "");
  const detail = page.cause === "fault" && element("small", { dir: "ltr" }, page.detail);
  byId("absent").replaceChildren(
    element("div", {}, element("h2", { dir: "auto" }, page.file), why(page), detail),
  );
}

/**
 * The old page stays until the new one has come.
 * @param {number} number
 */
export async function turnTo(number) {
  const { id } = open;
  const wanted = Math.max(1, Math.min(number, pages().length));
  if (wanted === open.number) return;
  const view = await viewOf(wanted);
  if (id !== open.id) return;
  const hadFocus = byId("lines").contains(document.activeElement);
  Object.assign(open, { number: wanted, view: view && { ...view }, document: null, chosen: null });
  showAbsence();
  drawLines();
  if (hadFocus) byId("lines").focus({ preventScroll: true });
  emit("turned");
}

/** @param {boolean} asked whether the person's own command has changed the page */
export async function refresh(asked) {
  const { id, number } = open;
  const view = await viewOf(number);
  if (id !== open.id || number !== open.number || (isComposing && !asked)) return;
  const held = asked ? undefined : open.view?.version;
  if (view && !asked && open.view && view.version < open.view.version) return;
  open.view = view && { ...view };
  showAbsence();
  drawLines(held);
}

/**
 * Text that was typed is on the screen already, so the page need not be drawn again for it.
 * @param {number} number
 * @param {{before?: number, version?: number}} saved
 * @param {boolean} isOnScreen
 */
export function noteSaved(number, { before, version = 0 }, isOnScreen) {
  savedVersions.set(pagePath(number), version);
  if (!isOnScreen || open.view?.number !== number || open.view.version !== before) return;
  open.view.version = version;
  if (open.document?.version === before) open.document.version = version;
}

/** @param {number[]} numbers pages that have changed, to versions that are not yet known */
export function forgetViews(numbers) {
  for (const number of numbers) fetchedViews.delete(pagePath(number));
}

on(["job"], () => {
  const page = pages()[open.number - 1];
  const isSending = outbox.entries.some((entry) => entry.job === open.id && entry.page === open.number);
  const isStale = page?.status === "read" ? page.version > (open.view?.version ?? -1) : Boolean(open.view);
  if (isStale && (!isSending || !open.view))
    refresh(false).catch(() => {}); // the next news tries again
  else showAbsence();
});
on(["language"], () => open.number && refresh(true).catch(showAbsence));
for (const name of ["compositionstart", "compositionend"]) {
  byId("lines").addEventListener(name, () => {
    isComposing = name === "compositionstart";
  });
}
// A field that was not refreshed while in use shows the stored text once it loses the focus.
byId("lines").addEventListener("focusout", () =>
  setTimeout(() => {
    const isLeft = open.stops.some(
      (stop) => stop.version !== undefined && stop.node !== document.activeElement,
    );
    if (isLeft) refresh(false).catch(() => {});
  }),
);
