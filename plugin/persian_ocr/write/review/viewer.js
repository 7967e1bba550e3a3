// Turning, zooming, searching and pointing.
const byId = (id) => document.getElementById(id);
const pages = [...document.querySelectorAll("section")];
let shown = -1;
let zoom = 1;
let hits = [];
let hit = -1;

function show(index) {
  const last = pages[shown];
  shown = Math.max(0, Math.min(index, pages.length - 1));
  if (last === pages[shown]) return;
  if (last) {
    last.hidden = true;
    closePage(last);
  }
  pages[shown].hidden = false;
  pages[shown].opened = openPage(pages[shown]);
  byId("position").value = `${pages[shown].dataset.page} / ${pages.at(-1).dataset.page}`;
  byId("previous").disabled = shown === 0;
  byId("next").disabled = shown === pages.length - 1;
  document.dispatchEvent(new Event("turned"));
}

function magnify(factor) {
  zoom = Math.max(0.25, Math.min(zoom * factor, 8));
  document.body.style.setProperty("--zoom", zoom);
}

// A line on the scan and the same line in the text.
const twins = (line) => [...line.closest("section").querySelectorAll(`[data-line="${line.dataset.line}"]`)];

// A line is "right" when a person has checked the whole of it, and "edited" when they have only typed in it.
const setState = (line, state) => ["right", "edited"].forEach((name) => line.classList.toggle(name, name === state));

function mark(name, lines) {
  document.querySelectorAll(`.${name}`).forEach((node) => node.classList.remove(name));
  lines.flatMap(twins).forEach((node) => node.classList.add(name));
}

// Search ignores what typists vary: vowel marks, half-spaces, and the forms of letters and digits.
const fold = (text) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\p{M}\s\u200c\u0640]/gu, "")
    .replace(/[يى]/g, "ی")
    .replace(/ك/g, "ک")
    .replace(/[٠-٩۰-۹]/g, (digit) => digit.charCodeAt(0) % 16);

// Each hit is the lines that it touches, since a phrase may run over a line's end.
function search(query) {
  const found = [];
  for (const page of query ? pages : []) {
    const lines = [...page.querySelectorAll("span.line")];
    const texts = lines.map((line) => fold(line.textContent));
    const owners = texts.flatMap((text, n) => Array(text.length).fill(n));
    const whole = texts.join("");
    for (let at = whole.indexOf(query); at >= 0; at = whole.indexOf(query, at + query.length)) {
      found.push(lines.slice(owners[at], owners[at + query.length - 1] + 1));
    }
  }
  return found;
}

function visit(index) {
  hit = hits.length ? (index + hits.length) % hits.length : -1;
  byId("found").value = byId("search").value ? `${hit + 1} / ${hits.length}` : "";
  mark("current", hits[hit] ?? []);
  if (hit < 0) return;
  show(pages.indexOf(hits[hit][0].closest("section")));
  twins(hits[hit][0]).forEach((node) => node.scrollIntoView({ block: "center" }));
}

const actions = {
  previous: () => show(shown - 1),
  next: () => show(shown + 1),
  smaller: () => magnify(1 / 1.25),
  larger: () => magnify(1.25),
};
Object.keys(actions).forEach((id) => byId(id).addEventListener("click", () => actions[id]()));

byId("search").addEventListener("input", ({ target }) => {
  hits = search(fold(target.value));
  mark("found", hits.flat());
  visit(0);
});

document.addEventListener("pointerover", ({ target }) => {
  const line = target.closest(".line");
  mark("marked", line ? [line] : []);
});

document.addEventListener("click", ({ target }) => {
  const line = target.closest(".line");
  if (line?.matches("polygon")) enter(twins(line)[1]);
  else if (line) twins(line)[0].scrollIntoView({ block: "center" });
});
