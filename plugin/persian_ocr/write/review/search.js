// Search. It ignores what typists vary: vowel marks, half-spaces, and the forms of letters and digits.
import { centre, control, linesOn, mark, pageOf, pages } from "review/sheet";
import { show } from "review/viewer";

/** @type {HTMLElement[][]} Each is the lines that it touches, since a phrase may run over a line's end. */
let hits = [];
let hit = -1;

/** @param {string} text */
const fold = (text) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{M}|[\s\u200c\u0640]/gu, "")
    .replace(/[يى]/g, "ی")
    .replace(/ك/g, "ک")
    .replace(/[٠-٩۰-۹]/g, (digit) => `${digit.charCodeAt(0) % 16}`);

/** @param {string} query */
function search(query) {
  const found = [];
  for (const page of query ? pages : []) {
    const lines = linesOn(page);
    const texts = lines.map((line) => fold(line.textContent ?? ""));
    const owners = texts.flatMap((text, n) => Array(text.length).fill(n));
    const whole = texts.join("");
    for (let at = whole.indexOf(query); at >= 0; at = whole.indexOf(query, at + query.length)) {
      found.push(lines.slice(owners[at], owners[at + query.length - 1] + 1));
    }
  }
  return found;
}

/** @param {number} way 1 or -1 */
export function toNextHit(way) {
  hit = hits.length ? (hit + way + hits.length) % hits.length : -1;
  control("found").value = control("search").value ? `${hit + 1} / ${hits.length}` : "";
  mark("current", hits[hit] ?? []);
  if (hit < 0) return;
  show(pages.indexOf(pageOf(hits[hit][0])));
  centre(hits[hit][0]);
}

control("search").addEventListener("input", () => {
  [hits, hit] = [search(fold(control("search").value)), -1];
  mark("found", hits.flat());
  toNextHit(1);
});
