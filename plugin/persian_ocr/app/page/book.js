// The open job, and the user's position in it, which survives a reload.
import { caretIn, setCaret } from "./caret.js";
import { showDocument, showsDocument } from "./document.js";
import { button, byId, setText } from "./dom.js";
import { say } from "./language.js";
import { drawLines, isField } from "./lines.js";
import { enter } from "./moving.js";
import { doubtOrder, setDoubtOrder } from "./order.js";
import { outbox } from "./outbox.js";
import { askForPassword } from "./password.js";
import { progressView } from "./progress.js";
import { zoomLevel, zoomTo } from "./scan.js";
import { clearSearch } from "./search.js";
import { emit, on, open, pages } from "./state.js";
import { keep, keptRecord } from "./storage.js";
import { inTurn } from "./turns.js";
import { turnTo } from "./views.js";

/**
 * @typedef {object} Bookmark
 * @property {number} [page]
 * @property {string} [key] of the chosen stop
 * @property {number[]} [caret]
 * @property {number} [zoom]
 * @property {boolean} [document] whether that view is shown
 * @property {number[] | null} [order] of the pages, by doubt
 */

const progress = progressView();
let [wantedPage, isPlacing, hasAsked] = [0, false, false];

function keepPlace() {
  const { id, number, chosen } = open;
  if (!number || isPlacing) return;
  /** @type {Bookmark} */
  const place = {
    page: number,
    key: chosen?.key,
    caret: chosen ? caretIn(chosen.node) : undefined,
    zoom: zoomLevel(),
    document: showsDocument(),
    order: doubtOrder(),
  };
  keep(`place:${id}`, JSON.stringify(place));
  if (location.hash.startsWith(`#${id}`)) history.replaceState(null, "", `#${id}/${number}`);
}

async function returnToPlace() {
  const place = /** @type {Bookmark | null} */ (keptRecord(`place:${open.id}`)) ?? {};
  setDoubtOrder(place.order ?? null);
  zoomTo(place.zoom ?? 1);
  showDocument(place.document ?? false);
  await turnTo(wantedPage || place.page || 1);
  const stop = open.number === place.page && open.stops.find(({ key }) => key === place.key);
  if (stop) enter(stop);
  if (stop && place.caret && isField(stop) && !place.document) setCaret(stop.node, place.caret);
}

/**
 * @param {string} id empty for the list of jobs
 * @param {number} page 0 for where the person was
 */
export function openBook(id, page) {
  wantedPage = page;
  if (id === open.id) return page && inTurn(() => turnTo(page));
  keepPlace();
  Object.assign(open, { id, job: null, number: 0, view: null, document: null, chosen: null });
  hasAsked = false;
  drawLines();
  clearSearch();
  for (const name of ["title", "list", "absent", "document"]) byId(name).replaceChildren();
  document.body.classList.toggle("reading", Boolean(id));
  emit("wanted");
}

/** @param {import("./records.js").JobStatus} job */
export function showBook(job) {
  open.job = job;
  if (job.locked && !hasAsked && !pages().some((page) => page.status === "read")) askForPassword(job.id);
  hasAsked ||= job.locked;
  if (!open.number && !isPlacing && job.total) {
    isPlacing = true;
    inTurn(() =>
      returnToPlace().finally(() => {
        isPlacing = false;
        keepPlace();
      }),
    );
  }
  emit("job");
}

function show() {
  const { job } = open;
  if (!job) return;
  /** @param {"checked" | "edited" | "doubts"} name */
  const sum = (name) => pages().reduce((total, page) => total + (page[name] ?? 0), 0);
  setText(byId("title"), job.title);
  setText(byId("counts"), say("counts", sum("checked"), sum("edited")));
  button("undo").ariaDisabled = `${!job.undo && !outbox.entries.length}`;
  button("redo").ariaDisabled = `${!job.redo}`;
  progress.update(job);
}

byId("state").prepend(...progress.parts, progress.action);
on(["job", "language", "outbox"], show);
on(["turned", "chosen"], keepPlace);
addEventListener("pagehide", keepPlace);
