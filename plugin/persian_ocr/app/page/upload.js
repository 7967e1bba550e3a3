// Files into jobs. A document is a job by itself, and the images of one folder are a book.
const DOCUMENT = /\.(pdf|djvu?|zip|cbz)$/i;
const IMAGE = /\.(avif|bmp|gif|hei[cf]|j2[ck]|jp[2gx]|jpeg|jfif|p[bgnp]m|png|tiff?|webp)$/i;
const LITTER = /(^|\/)(\.|__MACOSX\/)/;
const uploads = new Map(); // the share that has arrived, by job
let uploadLimit = Infinity;

const stem = (path) => path.split("/").at(-1).replace(/\.\w+$/, "");
const folderOf = (path) => path.slice(0, path.lastIndexOf("/") + 1);

// Each item has a file and its path. A file that was picked by itself is tried whatever its name.
function books(items) {
  const groups = new Map();
  for (const item of items.sort((a, b) => a.path.localeCompare(b.path, "fa", { numeric: true }))) {
    const { path } = item;
    if (folderOf(path) && (LITTER.test(path) || !(IMAGE.test(path) || DOCUMENT.test(path)))) continue;
    const key = IMAGE.test(path) ? folderOf(path) : item;
    groups.set(key, [...(groups.get(key) ?? []), item]);
  }
  return [...groups].map(([key, own]) => ({
    title: key && typeof key === "string" ? key.split("/").at(-2) : stem(own[0].path),
    items: own,
  }));
}

async function send({ title, items }) {
  const { id } = await ask("POST", "jobs", { title, language: byId("language").value });
  try {
    for (const [n, { file, path }] of items.entries()) {
      uploads.set(id, n / items.length);
      if (!n) poll();
      await fetched(`jobs/${id}/files?name=${encodeURIComponent(path.toWellFormed?.() ?? path)}`, { method: "PUT", body: file });
    }
    await ask("POST", `jobs/${id}/start`);
  } finally {
    uploads.delete(id);
  }
  return id;
}

async function take(items) {
  if (!items.length) return;
  const found = books(items);
  if (!found.length) throw { cause: "scanless" };
  const fitting = found.filter((book) => book.items.every(({ file }) => file.size <= uploadLimit));
  if (fitting.length < found.length) notify(why({ cause: "large" }));
  location.hash = "";
  for (const book of fitting) {
    const id = await send(book);
    if (found.length === 1 && !location.hash) location.hash = id;
  }
  poll();
}

async function itemsIn(entry) {
  if (entry.isFile) return [{ file: await new Promise(entry.file.bind(entry)), path: entry.fullPath.slice(1) }];
  const [reader, items] = [entry.createReader(), []];
  for (let some; (some = await new Promise(reader.readEntries.bind(reader))).length; ) {
    for (const own of some) items.push(...(await itemsIn(own)));
  }
  return items;
}

for (const kind of ["files", "folder"]) {
  byId(`choose-${kind}`).addEventListener("click", () => byId(kind).click());
  byId(kind).addEventListener("change", ({ target }) => {
    take([...target.files].map((file) => ({ file, path: file.webkitRelativePath || file.name })));
    target.value = "";
  });
}

for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dragging", name === "dragover");
  });
}

document.addEventListener("drop", async ({ dataTransfer }) => {
  const dropped = [...dataTransfer.items].filter((item) => item.kind === "file").map((item) => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    return entry?.isDirectory ? itemsIn(entry) : { file, path: file.name };
  });
  take((await Promise.all(dropped)).flat());
});

document.addEventListener("paste", ({ clipboardData, target }) => {
  if (target.closest?.("span.line, input") && clipboardData.getData("text/plain")) return;
  // Browsers call every pasted screenshot "image".
  take([...clipboardData.files].map((file) => ({ file, path: file.name.replace(/^image\./, `${say("screenshot")}.`) })));
});
