// The proof-reader's work: for each page a list of places with their text, kept in the browser.
const work = new Map();
let unkept = false;

const storageKey = (page) => `persian-ocr:1:${page.dataset.keys.split(" ")[0]}`;
const textOf = (line) => line.textContent.replace(/\s+/g, " ").trim();

// A line that another model has read may lie a little differently.
function isSamePlace(a, b) {
  const ends = (place) => [place.baseline[0], place.baseline.at(-1)];
  const reach = Math.hypot(a.outline[0][0] - a.outline.at(-1)[0], a.outline[0][1] - a.outline.at(-1)[1]) / 3;
  return ends(a).every(([x, y], n) => Math.hypot(x - ends(b)[n][0], y - ends(b)[n][1]) <= reach);
}

function stored(page) {
  try {
    return JSON.parse(localStorage.getItem(storageKey(page))) ?? [];
  } catch {
    return [];
  }
}

// Stored work goes back into the page. Lines that came corrected count as work too.
function restore(page) {
  const entries = stored(page);
  for (const line of page.querySelectorAll(entries.length ? "span.line" : "span.line.right")) {
    const place = placeOf(line);
    const entry = entries.find((own) => isSamePlace(own, place));
    if (entry) line.textContent = entry.text;
    else if (line.classList.contains("right")) entries.push({ ...place, text: textOf(line) });
    if (entry) line.classList.add("right");
  }
  work.set(page, entries);
}

function count() {
  const lines = [...work.values()].reduce((sum, entries) => sum + entries.length, 0);
  byId("done").value = unkept ? `${lines} done; this browser keeps nothing, so Save` : `${lines} done`;
  byId("save").disabled = !lines;
}

function record(line, right) {
  const [page, place] = [line.closest("section"), placeOf(line)];
  const others = (entries) => entries.filter((own) => !isSamePlace(own, place));
  // Another tab may have worked on this page meanwhile.
  const known = unkept ? [] : stored(page);
  const entries = others([...known, ...work.get(page).filter((own) => !known.some((one) => isSamePlace(one, own)))]);
  if (right) entries.push({ ...place, text: textOf(line) });
  work.set(page, entries);
  line.classList.toggle("right", right);
  try {
    localStorage.setItem(storageKey(page), JSON.stringify(entries));
  } catch {
    unkept = true;
  }
  count();
}

async function save() {
  const saved = [];
  for (const [page, entries] of work) {
    if (!entries.length) continue;
    const scan = await scanOf(page);
    const { page: number, keys, width, height } = page.dataset;
    const lines = entries.map((entry) => ({ ...entry, picture: pictured(page, scan, entry) }));
    saved.push({ number: +number, keys: keys.split(" "), width: +width, height: +height, lines });
  }
  const file = JSON.stringify({ format: 1, title: document.title, pages: saved });
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([file], { type: "application/json" }));
  link.download = `${document.title.replace(/\.\w+$/, "")}.corrections.json`;
  link.click();
}

addEventListener("beforeunload", (event) => unkept && event.preventDefault());
