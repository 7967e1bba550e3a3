// Turns the user's actions into edits, and shows their results.
import { textOf } from "./caret.js";
import { byId } from "./dom.js";
import { say, why } from "./language.js";
import { stopOf } from "./lines.js";
import { notify } from "./notice.js";
import { add, sent, whenEnded } from "./outbox.js";
import { askForPassword } from "./password.js";
import { Refusal } from "./server.js";
import { emit, open } from "./state.js";
import { inTurn, isBusy } from "./turns.js";
import { forgetViews, noteSaved, refresh, turnTo } from "./views.js";

/** @import { Stop } from "./state.js" */
/** @import { Entry, Reply } from "./outbox.js" */

/** @type {number[]} The pages that the last undo or redo changed. */
let stepped = [];

/**
 * @param {Stop} stop
 * @param {string | null} text null takes it back to how it was read
 * @param {boolean} checked
 */
function sendText(stop, text, checked) {
  const { line, cell, key, was } = stop;
  const known = { was, version: stop.version ?? open.view?.version };
  const where = { job: open.id, page: open.number, key };
  stop.was = text ?? was;
  if (line) {
    add({ ...where, route: "line", body: { ...line.place, text, checked, ...known } });
  } else if (cell) {
    const body = { do: "cell", ...cell.place, cell: [cell.row, cell.column], text: text ?? "", ...known };
    add({ ...where, route: "edit", body });
  }
}

/** Confirms the whole of the selected line as correct. */
export function check() {
  if (open.chosen?.line) sendText(open.chosen, textOf(open.chosen.node), true);
}

/** Once all is saved, the page is shown as the server has it. Until then it stays as it is. */
export async function showOutcome() {
  if (!(await sent())) return;
  await refresh(true);
  emit("wanted");
}

export function takeBack() {
  if (open.chosen) sendText(open.chosen, null, false);
  return showOutcome();
}

/** @param {Record<string, unknown>} body an edit to the page's structure */
export function restructure(body) {
  add({ job: open.id, page: open.number, route: "edit", body: { ...body, version: open.view?.version } });
  return showOutcome();
}

/**
 * @param {string} route
 * @param {Record<string, unknown>} body
 */
export function changeJob(route, body = {}) {
  add({ job: open.id, page: 0, route, body });
  forgetViews([open.number]);
  return showOutcome();
}

/** @param {"undo" | "redo"} way */
export async function step(way) {
  stepped = [];
  await changeJob(way);
  if (stepped.length && !stepped.includes(open.number)) await turnTo(stepped[0]);
}

/**
 * @param {Entry} entry
 * @param {Reply} reply
 */
function onSaved({ job, page, key, body }, reply) {
  if (reply.count !== undefined) notify(say("replaced", reply.count));
  if (reply.notice)
    notify(say(reply.notice === "unfit" ? "unfit" : body.do === "line" ? "alreadyRead" : "unchanged"));
  if (job !== open.id) return;
  const stop =
    page === open.number && typeof body.text === "string" && open.stops.find((own) => own.key === key);
  if (stop) stop.node.dataset.state = body.checked ? "checked" : "edited";
  if (stop) stop.version = undefined;
  if (page) noteSaved(page, reply, Boolean(stop));
  if (!reply.pages) return;
  stepped = reply.pages;
  forgetViews(stepped);
  if (!stepped.length) notify(say("nothingChanged"));
}

whenEnded((entry, outcome) => {
  if (!(outcome instanceof Refusal)) return onSaved(entry, outcome);
  if (outcome.cause === "locked") askForPassword(entry.job);
  else if (outcome.cause !== "given-up") notify(why(outcome));
});

// A field holds plain text, and only one line of it. What is typed while a command is under way
// belongs to the line that this command leads to.
byId("lines").addEventListener("beforeinput", (event) => {
  const { inputType, data, dataTransfer } = event;
  const pasted = inputType === "insertFromPaste" && dataTransfer?.getData("text/plain").replace(/\s+/g, " ");
  const typed = pasted || (isBusy() && inputType === "insertText" && data);
  const deletion =
    isBusy() && { deleteContentBackward: "delete", deleteContentForward: "forwardDelete" }[inputType];
  if (typed || deletion || /^(format|history|insert(Paragraph|LineBreak|From))/.test(inputType))
    event.preventDefault();
  if (typed) inTurn(() => document.execCommand("insertText", false, typed));
  if (deletion) inTurn(() => document.execCommand(deletion));
  if (inputType.startsWith("history")) inTurn(() => step(inputType === "historyUndo" ? "undo" : "redo"));
});
byId("lines").addEventListener("input", ({ target }) => {
  const stop = stopOf(target);
  if (stop && textOf(stop.node) !== stop.was) sendText(stop, textOf(stop.node), false);
});
