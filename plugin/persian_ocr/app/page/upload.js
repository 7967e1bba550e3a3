// Uploads files as jobs: one job for each document, and one for the images of each folder.
import { button, byId, element, find, hit, input } from "./dom.js";
import { say, why } from "./language.js";
import { ask, fetched, Refusal } from "./server.js";
import { emit, on } from "./state.js";

/** @typedef {{file: File, path: string}} Item */
/** @typedef {{title: string, items: Item[], skipped: string[]}} Book */

const DOCUMENT = /\.(pdf|djvu?|zip|cbz)$/i;
const IMAGE = /\.(avif|bmp|gif|hei[cf]|j2[ck]|jp[2gx]|jpeg|jfif|p[bgnp]m|png|tiff?|webp)$/i;
const LITTER = /(^|\/)(\.|__MACOSX\/|(Thumbs\.db|desktop\.ini)$)/;
const UNSENT = "persian-ocr-app:1:unsent";
const MOST_NAMED = 30;

/** @type {Map<string, number>} The share that has arrived, for each job that this tab is sending. */
export const uploads = new Map();
export const limits = { file: Infinity };

/** @type {Set<Book>} Those that the server does not know of yet. A reload would lose them without a trace. */
const unsent = new Set();
/** @type {{name: string, cause: string}[]} What was given and is in no job. */
let refused = [];

function showRefused() {
  byId("refused").hidden = !refused.length;
  const rows = refused
    .slice(0, MOST_NAMED)
    .map((own) => element("li", {}, say("fileCause", own.name), " ", why(own)));
  if (refused.length > MOST_NAMED) rows.push(element("li", {}, say("andMore", refused.length - MOST_NAMED)));
  byId("refused-list").replaceChildren(...rows);
}

/**
 * @param {string[]} names
 * @param {string} cause
 */
function refuse(names, cause) {
  refused.push(...names.map((name) => ({ name, cause })));
  showRefused();
}

function noteUnsent() {
  try {
    sessionStorage.setItem(UNSENT, JSON.stringify([...unsent].map((book) => book.title)));
  } catch {
    // Without storage, the browser's own prompt still warns before the page is left.
  }
}

/** @param {string} path */
const folderOf = (path) => path.slice(0, path.lastIndexOf("/") + 1);

/**
 * A file that was picked by itself is tried, whatever its name.
 * @param {Item[]} items
 */
function booksOf(items) {
  /** @type {Map<string | Item, Book>} */
  const books = new Map();
  /** @type {string[]} */
  const others = [];
  for (const item of items.sort((a, b) => a.path.localeCompare(b.path, "fa", { numeric: true }))) {
    const [{ path }, folder] = [item, folderOf(item.path)];
    if (folder && LITTER.test(path)) continue;
    if (item.file.size > limits.file) refuse([path], "large");
    else if (folder && !IMAGE.test(path) && !DOCUMENT.test(path)) others.push(path);
    else {
      const key = IMAGE.test(path) ? folder : item;
      const title =
        key === folder && folder ? folder.split("/").at(-2) : path.slice(folder.length).replace(/\.\w+$/, "");
      const book = books.get(key) ?? { title: title ?? "", items: [], skipped: [] };
      books.set(key, book);
      book.items.push(item);
    }
  }
  for (const path of others) {
    const book = books.get(folderOf(path));
    if (book) book.skipped.push(path.slice(folderOf(path).length));
    else refuse([path], "skipped");
  }
  return [...books.values()];
}

/** @param {Book} book */
async function announce(book) {
  const { title, items, skipped } = book;
  const language = find("language", HTMLSelectElement).value;
  const about = {
    title,
    language,
    expected: items.length,
    skipped: skipped.slice(0, MOST_NAMED),
    skipped_count: skipped.length,
  };
  const { id } = /** @type {{id: string}} */ (await ask("POST", "jobs", about));
  uploads.set(id, 0);
  return id;
}

/**
 * @param {string} id
 * @param {Item[]} items
 */
async function send(id, items) {
  for (const [n, { file, path }] of items.entries()) {
    uploads.set(id, n / items.length);
    const name = encodeURIComponent(path.replace(/\p{Surrogate}/gu, "\ufffd"));
    await fetched(`jobs/${id}/files?name=${name}`, { method: "PUT", body: file });
  }
  await ask("POST", `jobs/${id}/start`);
}

/**
 * A failure in one book does not stop the others.
 * @template T
 * @param {Book} book
 * @param {Promise<T>} step
 */
async function tried(book, step) {
  try {
    return await step;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.cause !== "gone") refuse([book.title], `${error.cause}`); // the person has deleted that one
    return null;
  }
}

/**
 * Every job is made before any file is sent, so that the list shows what has yet to arrive.
 * @param {Item[]} items
 */
async function take(items) {
  if (!items.length) return;
  location.hash = "";
  const books = booksOf(items);
  for (const book of books) unsent.add(book);
  noteUnsent();
  /** @type {Map<string, Book>} */
  const jobs = new Map();
  for (const book of books) {
    const id = await tried(book, announce(book));
    if (id) jobs.set(id, book);
    unsent.delete(book);
    if (id) noteUnsent(); // a reload also makes the request fail, and must find the name still noted
  }
  emit("wanted");
  for (const [id, book] of jobs) {
    const done = (await tried(book, send(id, book.items))) !== null;
    uploads.delete(id);
    const isAlone = books.length === 1 && !refused.length && !book.skipped.length;
    if (done && isAlone && !location.hash) location.hash = id;
    emit("wanted");
  }
}

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<Item[]>}
 */
async function itemsIn(entry) {
  const path = entry.fullPath.slice(1);
  try {
    if (entry.isFile) {
      const own = /** @type {FileSystemFileEntry} */ (entry);
      return [{ file: await new Promise((resolve, reject) => own.file(resolve, reject)), path }];
    }
    const [reader, items] = [
      /** @type {FileSystemDirectoryEntry} */ (entry).createReader(),
      /** @type {Item[]} */ ([]),
    ];
    /** @returns {Promise<FileSystemEntry[]>} */
    const more = () => new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    for (let some = await more(); some.length; some = await more()) {
      for (const inner of some) items.push(...(await itemsIn(inner)));
    }
    return items;
  } catch {
    refuse([path], "disk");
    return [];
  }
}

for (const kind of ["files", "folder"]) {
  const picker = input(kind);
  button(`choose-${kind}`).addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    take([...(picker.files ?? [])].map((file) => ({ file, path: file.webkitRelativePath || file.name })));
    picker.value = "";
  });
}
for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", name === "dragover");
  });
}
document.addEventListener("drop", async ({ dataTransfer }) => {
  const dropped = [...(dataTransfer?.items ?? [])].map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry?.isDirectory ? itemsIn(entry) : file ? [{ file, path: file.name }] : [];
  });
  take((await Promise.all(dropped)).flat());
});
document.addEventListener("paste", (event) => {
  if (hit(event, ".field, input") && event.clipboardData?.getData("text/plain")) return;
  // Browsers call every pasted screenshot "image".
  const named = (/** @type {File} */ file) => ({
    file,
    path: file.name.replace(/^image\./, `${say("screenshot")}.`),
  });
  take([...(event.clipboardData?.files ?? [])].map(named));
});
button("dismiss").addEventListener("click", () => {
  refused = [];
  noteUnsent();
  showRefused();
});
addEventListener("beforeunload", (event) => (uploads.size || unsent.size) && event.preventDefault());
on(["language"], showRefused);

/** Names the books that a reload cut off before they had a job. */
export function recallUnsent() {
  try {
    refuse(JSON.parse(sessionStorage.getItem(UNSENT) ?? "[]"), "interrupted");
    noteUnsent();
  } catch {
    // Storage is unavailable, so there are no names to report.
  }
}
