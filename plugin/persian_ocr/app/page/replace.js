// Replace on every page, after a look at what would change.
import { button, byId, dialog, element, input, setText } from "./dom.js";
import { changeJob } from "./editing.js";
import { say } from "./language.js";
import { sent } from "./outbox.js";
import { ask } from "./server.js";
import { open } from "./state.js";
import { inTurn } from "./turns.js";

/** @import { Preview, Sample } from "./records.js" */

const PAUSE = 200; // ms without a key
let timer = 0;

const rule = () => ({
  old: input("old").value.replace(/\s+/g, " ").trim(),
  new: input("new").value,
  whole: input("whole").checked,
});

/**
 * Shows the line with the old words struck out beside their replacements.
 * @param {Sample} sample
 */
function rowOf({ page, before, after }) {
  const [old, fresh] = [before.split(" "), after.split(" ")];
  let [head, tail] = [0, 0];
  const shared = Math.min(old.length, fresh.length);
  while (head < shared && old[head] === fresh[head]) head += 1;
  while (head + tail < shared && old.at(-1 - tail) === fresh.at(-1 - tail)) tail += 1;
  const middle = (/** @type {string[]} */ words) => words.slice(head, words.length - tail).join(" ");
  const change = [element("del", {}, middle(old)), " ", element("ins", {}, middle(fresh))];
  const text = element(
    "bdi",
    {},
    `${old.slice(0, head).join(" ")} `,
    ...change,
    ` ${old.slice(old.length - tail).join(" ")}`,
  );
  return element("li", {}, element("small", {}, say("number", page)), text);
}

async function preview() {
  const asked = rule();
  await sent();
  const answer = /** @type {Preview} */ (await ask("POST", `jobs/${open.id}/preview`, asked));
  if (JSON.stringify(asked) !== JSON.stringify(rule())) return;
  const unread = answer.unread ? ` ${say("alsoUnread", answer.unread)}` : "";
  setText(byId("matches"), asked.old ? say("matches", answer.count) + unread : "");
  byId("samples").replaceChildren(...answer.samples.map(rowOf));
  button("replace-all").disabled = !asked.old || !(answer.count || answer.unread);
}

function changed() {
  button("replace-all").disabled = true; // until the person can see what it would do
  clearTimeout(timer);
  timer = setTimeout(preview, PAUSE);
}

export function openReplace() {
  input("old").value = input("search").value || input("old").value;
  dialog("replacing").showModal();
  changed();
}

dialog("replacing").addEventListener("input", changed);
button("replace-all").addEventListener("click", () => {
  const body = rule();
  dialog("replacing").close();
  inTurn(() => changeJob("replace", body));
});
input("new").addEventListener("keydown", async (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  const wasShown = !button("replace-all").disabled;
  if (wasShown) return button("replace-all").click();
  clearTimeout(timer);
  await preview();
  button("replace-all").focus();
});
