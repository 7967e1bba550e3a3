// The "Learn this book" command, and its result.
import { button, byId, dialog, find, setText } from "./dom.js";
import { say, why } from "./language.js";
import { sent } from "./outbox.js";
import { ask, Refusal } from "./server.js";
import { emit, on, open } from "./state.js";

function outcome() {
  const learned = open.job?.learning === null && open.job.learned;
  if (!learned) return "";
  const { before, after } = learned;
  if (before === undefined || after === undefined) return why(learned);
  return say("learned", before, after) + (after < before ? "" : ` ${say("useless")}`);
}

async function learn() {
  await sent();
  try {
    await ask("POST", `jobs/${open.id}/learn`, { steps: Number(find("steps", HTMLSelectElement).value) });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    setText(byId("lesson"), why(error));
    Object.assign(byId("command"), { textContent: error.detail, hidden: error.cause !== "torchless" });
    return;
  }
  dialog("learning").close();
  emit("wanted");
}

on(["job", "language"], () => setText(byId("learned"), outcome()));
button("learn-now").addEventListener("click", learn);
button("learn").addEventListener("click", () => {
  setText(byId("lesson"), byId("counts").textContent ?? "");
  byId("command").hidden = true;
  dialog("learning").showModal();
});
