// The page as the Word file will have it. The server makes both from the same blocks.
import { byId, element, hit, tableOf } from "./dom.js";
import { numeral, roleName, say } from "./language.js";
import { choose, tagOf } from "./lines.js";
import { ask } from "./server.js";
import { emit, on, open, pagePath, pages } from "./state.js";

/** @import { DocumentView, Passage, Run } from "./records.js" */

const REACH = 2; // pages to each side whose changes show on this one
const pane = byId("document");
/** @type {Map<Element, Passage>} Those that start at a block of this page. */
const passages = new Map();
let [asked, drawn, isAsking] = ["", "", false];

export const showsDocument = () => !pane.hidden;

/**
 * @param {string} address
 * @param {number} width in type sizes
 * @param {string} alt
 */
function imageOf(address, width, alt) {
  const image = element("img", { src: address, alt });
  image.style.width = `${width}em`;
  return image;
}

/** @param {Run} run */
function runOf({ text, bold, italic, underlined, note, picture, width, turn }) {
  if (picture) return imageOf(picture, width, roleName("unknown"));
  if (note) return element("sup", {}, numeral(note));
  if (turn) return element("span", { className: "turn", title: say("pageStart") });
  const kinds = Object.entries({ bold, italic, underlined }).flatMap(([name, isOn]) => (isOn ? name : []));
  return kinds.length ? element("span", { className: kinds.join(" ") }, text) : text;
}

/**
 * @param {Passage} passage
 * @returns {HTMLElement}
 */
function contentOf({ role, level, marker, runs, cells, picture, width }) {
  if (cells.length)
    return tableOf(cells, (cell) => [element("div", directionOf(cell.text), contentOf(cell.text))]);
  if (picture) return imageOf(picture, width, roleName(role));
  const bullet = role === "list-item" && element("span", { className: "marker" }, marker || "•");
  const text = element("p", {}, bullet, ...runs.map(runOf));
  if (role === "heading") Object.assign(text, { role: "heading", ariaLevel: `${level}` });
  return text;
}

/** @param {Passage} passage */
const directionOf = (passage) => ({ dir: passage.left_to_right ? "ltr" : "rtl", className: passage.align });

/**
 * @param {Passage} passage
 * @param {number} [note] its number, if it is one
 */
function nodeOf(passage, note) {
  const content = contentOf(passage);
  if (note) content.prepend(element("sup", {}, numeral(note)), " ");
  const title = roleName(passage.role, passage.level);
  const node = element("div", { ...directionOf(passage), title }, content);
  node.dataset.role = passage.role;
  node.style.setProperty("--level", `${passage.level}`);
  if (passage.block !== null) passages.set(Object.assign(node, { tabIndex: -1 }), passage);
  return node;
}

/** @param {Passage} passage */
function stopFor({ block, line }) {
  const own = open.stops.filter((stop) => stop.block.index === block);
  return own[line] ?? own[0] ?? null;
}

/** The paragraph, table or figure that holds the chosen line. */
export function chosenPassage() {
  const { chosen } = open;
  const line = chosen?.line ? Math.max(chosen.block.lines.indexOf(chosen.line), 0) : 0;
  const own = [...passages].filter(([, passage]) => passage.block === chosen?.block.index);
  const node = (own.findLast(([, passage]) => passage.line <= line) ?? own[0])?.[0];
  // A block that is joined to one before it is in the last passage that starts earlier.
  const earlier = [...passages].findLast(
    ([, { block }]) => chosen && block !== null && block < chosen.block.index,
  );
  return /** @type {HTMLElement | undefined} */ (node ?? earlier?.[0]);
}

/**
 * @param {number} way
 * @returns {boolean} whether there was one that way
 */
export function toNextPassage(way) {
  const nodes = way > 0 ? [...passages.keys()] : [...passages.keys()].reverse();
  const next = nodes[nodes.indexOf(chosenPassage() ?? pane) + 1];
  if (next instanceof HTMLElement) next.focus();
  return Boolean(next);
}

function markChosen() {
  const chosen = chosenPassage();
  for (const node of passages.keys()) node.classList.toggle("chosen", node === chosen);
}

function draw() {
  const { document: view } = open;
  const content = JSON.stringify([{ ...view, version: 0 }, document.documentElement.lang]);
  if (content === drawn) return;
  drawn = content;
  const hadFocus = pane.contains(document.activeElement);
  passages.clear();
  /** @param {"header" | "body" | "notes" | "footer"} name */
  const part = (name) =>
    element(
      "div",
      { className: name },
      ...(view?.[name] ?? []).map((own, n) => nodeOf(own, name === "notes" ? n + 1 : 0)),
    );
  const sheet = element(
    "article",
    { lang: tagOf(open.view) },
    part("header"),
    part("body"),
    part("notes"),
    part("footer"),
  );
  pane.replaceChildren(view ? sheet : element("p", { className: "absent" }, say("composing")));
  markChosen();
  if (hadFocus) (chosenPassage() ?? pane).focus({ preventScroll: true });
}

/** Fetches it again, if this page or one near it has changed. */
export async function updateDocument() {
  const near = pages().slice(Math.max(open.number - 1 - REACH, 0), open.number + REACH);
  const [path, view] = [pagePath(open.number), open.view];
  const wanted = `${[path, view?.version, open.job?.state, near.map((page) => page.number === open.number || page.version)]}`;
  if (!view || wanted === asked || isAsking) return;
  isAsking = true;
  try {
    const answer = /** @type {DocumentView} */ (await ask("GET", `${path}/document`));
    asked = wanted;
    if (path === pagePath(open.number)) open.document = answer;
  } finally {
    isAsking = false;
  }
  emit("document");
  await updateDocument();
}

/** @param {boolean} shown */
export function showDocument(shown) {
  pane.hidden = !shown;
  byId("lines").hidden = shown;
  byId("show-document").ariaPressed = `${shown}`;
  byId("show-lines").ariaPressed = `${!shown}`;
}

on(["turned"], () => {
  asked = "";
  pane.scrollTo(0, 0);
});
on(["job", "page", "turned"], () => updateDocument().catch(() => {})); // the next news tries again
on(["document", "turned", "language"], draw);
on(["chosen"], markChosen);
pane.addEventListener("focusin", (event) => {
  const node = hit(event, "[data-role]");
  const passage = node && passages.get(node);
  if (passage && node !== chosenPassage()) choose(stopFor(passage));
});
