// Search in the whole job. The server does it, and again whenever any page changes.
import { byId, input, setText } from "./dom.js";
import { say } from "./language.js";
import { choose } from "./lines.js";
import { outlineOf } from "./scan.js";
import { ask } from "./server.js";
import { on, open, pages } from "./state.js";
import { inTurn } from "./turns.js";
import { turnTo } from "./views.js";

/** @import { Found } from "./records.js" */

const PAUSE = 200; // ms without a key
const box = input("search");
/** @type {Found} */
let found = { count: 0, hits: [] };
let [current, asked, timer] = [-1, "", 0];
/** @type {Promise<void>} */
let answered = Promise.resolve();

function mark() {
  const here = found.hits.filter((hit) => hit.page === open.number);
  for (const { line, node, key } of open.stops) {
    const hits = here.filter((hit) => line && hit.lines.includes(line.index));
    for (const twin of [node, outlineOf(key)]) {
      twin?.classList.toggle("found", hits.length > 0);
      twin?.classList.toggle("current", hits.includes(found.hits[current]));
    }
  }
  setText(byId("found"), box.value ? say("hits", current + 1, found.count) : "");
}

function update() {
  const wanted = `${[open.id, box.value, box.value && pages().reduce((sum, page) => sum + page.version, 0)]}`;
  if (wanted === asked) return answered;
  asked = wanted;
  const text = box.value;
  answered = (async () => {
    const answer = text ? /** @type {Found} */ (await ask("POST", `jobs/${open.id}/search`, { text })) : null;
    if (wanted !== asked) return;
    found = answer ?? { count: 0, hits: [] };
    current = Math.min(current, found.hits.length - 1);
    mark();
  })();
  answered.catch(() => {
    asked = "";
  });
  return answered;
}

/** @param {number} way 0 goes to the first hit from this page on. */
export async function toNextHit(way) {
  await update();
  const { hits } = found;
  const first = Math.max(
    hits.findIndex((hit) => hit.page >= open.number),
    0,
  );
  current = !hits.length ? -1 : way && current >= 0 ? (current + way + hits.length) % hits.length : first;
  const hit = hits[current];
  if (hit) await turnTo(hit.page);
  const stop = open.stops.find(({ line }) => line && line.index === hit?.lines[0]);
  if (stop) choose(stop);
  stop?.node.scrollIntoView({ block: "center" });
  mark();
}

export function clearSearch() {
  box.value = "";
  update();
}

box.addEventListener("input", () => {
  clearTimeout(timer);
  current = -1;
  timer = setTimeout(() => current < 0 && inTurn(() => current < 0 && toNextHit(0)), PAUSE);
});
on(["job"], () => void update());
on(["page", "language"], mark);
