// The list of pages, and the order of going through them.
import { button, byId, element, input, setText } from "./dom.js";
import { numeral, say, why } from "./language.js";
import { on, open, pages } from "./state.js";
import { inTurn } from "./turns.js";
import { fetchAhead, turnTo } from "./views.js";

/** @import { PageSummary } from "./records.js" */

/**
 * The order is fixed when it is chosen. Sorting again after each correction would lead back to pages that
 * are done, and past others.
 * @type {number[] | null}
 */
let byDoubt = null;
/** @type {Map<number, {node: HTMLButtonElement, shown: string}>} */
const rows = new Map();
let shownOrder = "";

export const doubtOrder = () => byDoubt;

/** @param {number[] | null} numbers */
export function setDoubtOrder(numbers) {
  byDoubt = numbers;
  input("by-doubt").checked = numbers !== null;
}

function inOrder() {
  const all = pages().map((page) => page.number);
  return byDoubt ? [...new Set([...byDoubt.filter((number) => number <= all.length), ...all])] : all;
}

/**
 * The pages that come after the open one, or before it, from the nearest on.
 * @param {number} way 1 or -1
 */
export function further(way) {
  const order = way > 0 ? inOrder() : inOrder().reverse();
  return order.slice(order.indexOf(open.number) + 1).map((number) => pages()[number - 1]);
}

/** @param {number} way */
export async function turn(way) {
  const [page] = further(way);
  if (page) await turnTo(page.number);
}

/** @param {PageSummary} page */
function rowOf(page) {
  const { number, status, doubts, lines, checked } = page;
  const row = rows.get(number) ?? {
    node: element("button", { onclick: () => inTurn(() => turnTo(number)) }),
    shown: "",
  };
  const isOpen = number === open.number;
  const shown = `${[status, doubts, lines, checked, isOpen, document.documentElement.lang]}`;
  if (row.shown !== shown) {
    const mark = lines && checked === lines ? "✓" : doubts ? numeral(doubts) : "";
    const note = status === "read" ? mark : say(status === "failed" ? "failed" : "waiting");
    const title = status === "failed" ? why(page) : doubts ? say("doubts", doubts) : "";
    // Only one row is a tab stop, so that Tab need not pass through every page of a long book.
    Object.assign(row.node, {
      className: status,
      title,
      ariaCurrent: `${isOpen}`,
      tabIndex: isOpen ? 0 : -1,
    });
    row.node.replaceChildren(
      say("number", number),
      element("small", { className: doubts ? "doubts" : "" }, note),
    );
    rows.set(number, { ...row, shown });
  }
  return row.node;
}

function show() {
  const order = inOrder();
  const nodes = order.map((number) => rowOf(pages()[number - 1]));
  if (shownOrder !== `${open.id} ${order}`) {
    shownOrder = `${open.id} ${order}`;
    byId("list").replaceChildren(...nodes);
  }
  if (document.activeElement !== input("jump")) input("jump").value = open.number ? numeral(open.number) : "";
  setText(byId("total"), say("of", order.length));
  setText(byId("rank"), byDoubt ? say("rank", order.indexOf(open.number) + 1, order.length) : "");
  button("previous").ariaDisabled = `${open.number === order[0]}`;
  button("next").ariaDisabled = `${open.number === order.at(-1)}`;
}

on(["job", "turned", "language"], show);
on(["turned"], () => {
  const row = rows.get(open.number)?.node;
  if (byId("list").contains(document.activeElement)) row?.focus();
  if (byId("list").offsetParent) row?.scrollIntoView({ block: "nearest" });
  for (const way of [1, -1]) fetchAhead(further(way).find((page) => page.lines)?.number);
});
input("by-doubt").addEventListener("change", () => {
  const weight = (/** @type {PageSummary} */ page) => (page.status === "failed" ? 1e9 : (page.doubts ?? -1));
  const sorted = [...pages()].sort((a, b) => weight(b) - weight(a)).map((page) => page.number);
  setDoubtOrder(input("by-doubt").checked ? sorted : null);
  show();
  inTurn(() => turnTo(byDoubt?.[0] ?? open.number));
});
input("jump").addEventListener("focus", () => input("jump").select());
input("jump").addEventListener("change", () => {
  const number = Number(input("jump").value.replace(/[٠-٩۰-۹]/g, (digit) => `${digit.charCodeAt(0) % 16}`));
  input("jump").blur();
  inTurn(() => turnTo(Math.round(number) || open.number).finally(show));
});
