// The save status: whether all edits are saved and, if not, the cause and the cure.
import { button, byId, setText } from "./dom.js";
import { showOutcome } from "./editing.js";
import { say, why } from "./language.js";
import { disputed, outbox, settle } from "./outbox.js";
import { on, open } from "./state.js";
import { inTurn } from "./turns.js";

/** @type {import("./server.js").Refusal | null} Why the last request for news failed. */
let silence = null;

/** @param {import("./server.js").Refusal | null} refusal */
export function noteSilence(refusal) {
  silence = refusal;
  show();
}

function showDispute() {
  const { trouble, entries } = outbox;
  byId("dispute").hidden = !trouble || trouble.passes;
  if (!trouble || trouble.passes) return;
  const [isConflict, text] = [trouble.cause === "conflict", disputed().at(-1)?.body.text];
  const ofText = Boolean(entries[0].key);
  const message = isConflict
    ? say(ofText ? "conflict" : "pageConflict", entries[0].page)
    : `${say("refused", entries[0].page)} ${why(trouble)}`;
  setText(byId("dispute-message"), message);
  setText(byId("mine"), text ?? "");
  setText(byId("theirs"), trouble.detail);
  byId("versions").hidden = !ofText;
  byId("theirs-row").hidden = button("insist").hidden = !isConflict;
  setText(button("insist"), say(ofText ? "keepMine" : "applyAnyway"));
  setText(button("give-up"), say(ofText && isConflict ? "keepTheirs" : "discard"));
}

function show() {
  const { entries, trouble, unkept } = outbox;
  const obstacle = trouble?.passes ? trouble : silence;
  const waiting = entries.length > 0 && say(unkept ? "unkept" : "keptHere", entries.length);
  setText(byId("trouble"), obstacle ? [why(obstacle), waiting].filter(Boolean).join(" ") : "");
  setText(byId("saving"), say(!entries.length ? "saved" : trouble || silence ? "unsaved" : "saving"));
  byId("saving").classList.toggle("bad", entries.length > 0 && Boolean(trouble || silence));
  showDispute();
}

for (const [id, insist] of Object.entries({ insist: true, "give-up": false })) {
  button(id).addEventListener("click", () =>
    inTurn(async () => {
      await settle(insist);
      if (open.number) await showOutcome();
      open.chosen?.node.focus();
    }),
  );
}
on(["outbox", "language"], show);
