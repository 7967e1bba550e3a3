// The proof-reader's work: for each page a list of places with their text, kept in the browser.
const work = new Map();
const readings = new Map();
let unkept = false;

const storageKey = (page, format = 2) => `persian-ocr:${format}:${page.dataset.keys.split(" ")[0]}`;

// A line that another model has read may lie a little differently.
function isSamePlace(a, b) {
  const ends = (place) => [place.baseline[0], place.baseline.at(-1)];
  const reach = Math.hypot(a.outline[0][0] - a.outline.at(-1)[0], a.outline[0][1] - a.outline.at(-1)[1]) / 3;
  return ends(a).every(([x, y], n) => Math.hypot(x - ends(b)[n][0], y - ends(b)[n][1]) <= reach);
}

function stored(page) {
  try {
    const [own, older] = [2, 1].map((format) => JSON.parse(localStorage.getItem(storageKey(page, format))));
    return own ?? older?.map((entry) => ({ ...entry, checked: true })) ?? [];
  } catch {
    return [];
  }
}

const entryOf = (line, checked) => ({ ...placeOf(line), text: textOf(line), checked });

// Stored work goes back into the page. Lines that came corrected count as work too.
function restore(page) {
  const entries = stored(page);
  for (const line of page.querySelectorAll(entries.length ? "span.line" : "span.line.right, span.line.edited")) {
    const place = placeOf(line);
    const entry = entries.find((own) => isSamePlace(own, place));
    if (entry) line.textContent = entry.text;
    else if (line.matches(".right, .edited")) entries.push(entryOf(line, line.matches(".right")));
    if (entry) setState(line, entry.checked ? "right" : "edited");
  }
  work.set(page, entries);
}

function count() {
  const entries = [...work.values()].flat();
  const checked = entries.filter((entry) => entry.checked).length;
  const done = `${checked} done${checked < entries.length ? `, ${entries.length - checked} edited` : ""}`;
  byId("done").value = unkept ? `${done}; this browser keeps nothing, so Save` : done;
  byId("save").disabled = !entries.length;
}

function record(line, state) {
  const [page, place] = [line.closest("section"), placeOf(line)];
  const others = (entries) => entries.filter((own) => !isSamePlace(own, place));
  // Another tab may have worked on this page meanwhile.
  const known = unkept ? [] : stored(page);
  const entries = others([...known, ...work.get(page).filter((own) => !known.some((one) => isSamePlace(one, own)))]);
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

function takeBack(line) {
  line.replaceChildren(...readings.get(line).cloneNode(true).childNodes);
  record(line, null);
  enter(line);
}

async function save() {
  const saved = [];
  for (const [page, entries] of work) {
    const edits = JSON.parse(page.dataset.edits);
    if (!entries.length && !edits.length) continue;
    const scan = await scanOf(page);
    const { page: number, keys, width, height } = page.dataset;
    const lines = entries.map((entry) => ({ ...entry, picture: pictured(page, scan, entry) }));
    saved.push({ number: +number, keys: keys.split(" "), width: +width, height: +height, edits, lines });
  }
  const file = JSON.stringify({ format: 2, title: document.title, pages: saved });
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([file], { type: "application/json" }));
  link.download = `${document.title.replace(/\.\w+$/, "")}.corrections.json`;
  link.click();
}

addEventListener("beforeunload", (event) => unkept && event.preventDefault());
