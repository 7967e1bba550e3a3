// The proof-reader's work: for each page a list of places with their text, kept in the browser.
import { pictured, scanOf } from "review/cutting";
import { control, linesOn, pageOf, pages, placeOf, textOf } from "review/sheet";

/** @import { Place } from "review/sheet" */
/** @typedef {Place & {text: string, checked: boolean}} Entry */
/** @typedef {"right" | "edited" | null} State "right" when a person has checked the whole line */

/** @type {Map<HTMLElement, Entry[]>} */
const work = new Map();
/** @type {Map<HTMLElement, Node>} Each line as the page came with it. */
const readings = new Map();
let unkept = false;

/** @param {HTMLElement} page */
const keysOf = (page) => (page.dataset.keys ?? "").split(" ");

/** @param {HTMLElement} page */
const storageKey = (page, format = 2) => `persian-ocr:${format}:${keysOf(page)[0]}`;

/**
 * A line that another model has read may lie a little differently.
 * @param {Place} a
 * @param {Place} b
 */
function isSamePlace(a, b) {
  const distance = (/** @type {number[]} */ [x, y], /** @type {number[]} */ [x2, y2]) =>
    Math.hypot(x - x2, y - y2);
  const last = (/** @type {number[][]} */ points) => points[points.length - 1];
  const apart = Math.max(
    distance(a.baseline[0], b.baseline[0]),
    distance(last(a.baseline), last(b.baseline)),
  );
  return apart <= distance(a.outline[0], last(a.outline)) / 3;
}

/**
 * @param {HTMLElement} page
 * @returns {Entry[]}
 */
function stored(page) {
  try {
    const [own, older] = [2, 1].map((format) =>
      JSON.parse(localStorage.getItem(storageKey(page, format)) ?? "null"),
    );
    return own ?? older?.map((/** @type {Entry} */ entry) => ({ ...entry, checked: true })) ?? [];
  } catch {
    return [];
  }
}

/**
 * @param {HTMLElement} line
 * @param {boolean} checked
 */
const entryOf = (line, checked) => ({ ...placeOf(line), text: textOf(line), checked });

/**
 * @param {HTMLElement} line
 * @param {State} state
 */
function setState(line, state) {
  for (const name of ["right", "edited"]) line.classList.toggle(name, name === state);
}

/**
 * Restores saved edits to the page. Lines that were already corrected count as edits too.
 * @param {HTMLElement} page
 */
function restore(page) {
  const entries = stored(page);
  for (const line of linesOn(page)) {
    readings.set(line, line.cloneNode(true));
    const place = entries.length ? placeOf(line) : null;
    const entry = place && entries.find((own) => isSamePlace(own, place));
    if (entry) {
      line.textContent = entry.text;
      setState(line, entry.checked ? "right" : "edited");
    } else if (line.matches(".right, .edited")) entries.push(entryOf(line, line.matches(".right")));
  }
  work.set(page, entries);
}

function count() {
  const entries = [...work.values()].flat();
  const checked = entries.filter((entry) => entry.checked).length;
  const done = `${checked} done${checked < entries.length ? `, ${entries.length - checked} edited` : ""}`;
  control("done").value = unkept ? `${done}; this browser keeps nothing, so Save` : done;
  control("save").disabled = !entries.length;
}

/**
 * @param {HTMLElement} line
 * @param {State} state
 */
export function record(line, state) {
  const [page, place] = [pageOf(line), placeOf(line)];
  // Another tab may have worked on this page meanwhile.
  const known = unkept ? [] : stored(page);
  const ours = (work.get(page) ?? []).filter((own) => !known.some((one) => isSamePlace(one, own)));
  const entries = [...known, ...ours].filter((own) => !isSamePlace(own, place));
  if (state) entries.push(entryOf(line, state === "right"));
  work.set(page, entries);
  setState(line, state);
  try {
    localStorage.setItem(storageKey(page), JSON.stringify(entries));
  } catch {
    unkept = true;
  }
  count();
}

/** @param {HTMLElement} line */
export function takeBack(line) {
  line.replaceChildren(...(readings.get(line)?.cloneNode(true).childNodes ?? []));
  record(line, null);
}

export async function save() {
  const saved = [];
  for (const [page, entries] of work) {
    const edits = JSON.parse(page.dataset.edits ?? "[]");
    if (!entries.length && !edits.length) continue;
    const scan = await scanOf(page);
    const [number, width, height] = [page.dataset.page, page.dataset.width, page.dataset.height].map(Number);
    const lines = entries.map((entry) => ({ ...entry, picture: pictured(page, scan, entry) }));
    saved.push({ number, keys: keysOf(page), width, height, edits, lines });
  }
  const format = pages.reduce((newest, page) => Math.max(newest, Number(page.dataset.format)), 0);
  const file = JSON.stringify({ format, title: document.title, pages: saved });
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([file], { type: "application/json" }));
  link.download = `${document.title.replace(/\.\w+$/, "")}.corrections.json`;
  link.click();
}

for (const page of pages) restore(page);
count();
control("save").addEventListener("click", save);
addEventListener("beforeunload", (event) => unkept && event.preventDefault());
