// A job's progress: a bar, a status line, the files that failed, and the button for the next step.
import { element, setText } from "./dom.js";
import { listed, say, timeLeft, why } from "./language.js";
import { askForPassword } from "./password.js";
import { ask } from "./server.js";
import { emit } from "./state.js";
import { uploads } from "./upload.js";

/** @import { JobStatus } from "./records.js" */

/** @param {JobStatus} job */
export const inTrouble = (job) => job.state === "damaged" || job.state === "waiting";

/** @param {JobStatus} job */
function sentence(job) {
  const { state, total, failed, left, seconds, learning, learning_seconds: learningLeft } = job;
  if (state === "uploading")
    return say(uploads.has(job.id) ? "uploading" : "unfinished", job.arrived, job.expected);
  if (inTrouble(job)) return why(job.failure ?? {});
  if (job.locked) return say("why locked");
  if (learning !== null)
    return listed([say("studying"), learningLeft !== null && learning > 0.03 && timeLeft(learningLeft)]);
  if (total && failed === total) return say("nothingRead");
  return listed([
    state === "done" ? say("done", total - failed) : say("reading", total - left, total),
    state === "reading" && seconds !== null && timeLeft(seconds),
    state === "stopped" && say("stopped"),
    failed && say("failures", failed),
    job.failure && why(job.failure),
  ]);
}

/** @param {JobStatus} job */
function problems({ failures, skipped, skipped_count: count, locked }) {
  const failed = failures.filter(({ cause }) => !(locked && cause === "locked"));
  return [
    ...failed.map((own) => `${say("fileCause", own.file ?? "")} ${why(own)}`),
    ...skipped.map((name) => `${say("fileCause", name)} ${say("why skipped")}`),
    ...(count > skipped.length ? [say("andMore", count - skipped.length)] : []),
  ];
}

/**
 * @param {JobStatus} job
 * @returns {import("./language.js").Phrase | null}
 */
function nextStep(job) {
  if (job.state === "uploading") return job.arrived && !uploads.has(job.id) ? "readArrived" : null;
  if (job.locked && !inTrouble(job)) return "unlock";
  if (job.state === "reading" || job.resumes || job.learning !== null) return "stop";
  if (inTrouble(job)) return null;
  return job.state !== "done" ? "resume" : job.failed ? "retry" : null;
}

/** Its parts are made once, so that the button keeps the keyboard's focus. */
export function progressView() {
  const [bar, text, action] = [element("progress"), element("small"), element("button")];
  const list = element("ul", { className: "problems" });
  /** @param {JobStatus} job */
  function update(job) {
    const [step, rows] = [nextStep(job), problems(job)];
    bar.hidden = (job.state === "done" && step !== "stop") || inTrouble(job);
    bar.value = job.learning ?? uploads.get(job.id) ?? (job.total && 1 - job.left / job.total);
    setText(text, sentence(job));
    bar.ariaLabel = text.textContent;
    text.classList.toggle(
      "bad",
      job.failed > 0 || inTrouble(job) || (job.state === "uploading" && !uploads.has(job.id)),
    );
    if (list.textContent !== rows.join(""))
      list.replaceChildren(...rows.map((row) => element("li", {}, row)));
    action.hidden = !step;
    setText(action, step ? say(step) : "");
    action.onclick = async () => {
      if (step === "unlock") return askForPassword(job.id);
      await ask("POST", `jobs/${job.id}/${step === "stop" ? "stop" : "start"}`);
      emit("wanted");
    };
  }
  return { parts: [bar, text, list], action, update };
}
