// Asking for a locked PDF's password. The server holds it in memory only.
import { byId, dialog, input, setText } from "./dom.js";
import { say, why } from "./language.js";
import { ask, Refusal } from "./server.js";
import { emit } from "./state.js";

let job = "";

/** @param {string} id */
export function askForPassword(id) {
  job = id;
  input("password").value = "";
  setText(byId("wrong"), "");
  if (!dialog("unlocking").open) dialog("unlocking").showModal();
}

dialog("unlocking").addEventListener("submit", async (event) => {
  event.preventDefault();
  try {
    await ask("POST", `jobs/${job}/password`, { password: input("password").value });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    setText(byId("wrong"), error.cause === "locked" ? say("wrongPassword") : why(error));
    return input("password").select();
  }
  input("password").value = "";
  dialog("unlocking").close();
  emit("wanted");
});
