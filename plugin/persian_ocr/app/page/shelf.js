// The list of jobs, and how a job's progress is told.
const inTrouble = (job) => job.state === "damaged" || job.state === "waiting";

function told(job) {
  if (job.state === "uploading") return say(uploads.has(job.id) ? "uploading" : "unfinished");
  if (inTrouble(job)) return why(job.failure);
  const left = job.seconds > 90 ? say("minutesLeft", Math.round(job.seconds / 60)) : say("secondsLeft", Math.ceil(job.seconds));
  return [
    job.state === "done" ? say("done", job.total - job.failed) : say("reading", job.total - job.left, job.total),
    job.state === "reading" && job.seconds && left,
    job.state === "stopped" && say("stopped"),
    job.failed && say("failures", job.failed),
    job.failure && why(job.failure),
    job.learning !== null && say("studying"),
  ].filter(Boolean).join(tongue() === "en" ? ", " : "، ");
}

// A bar, a sentence and a button. Being made once, the button keeps the keyboard's focus.
function progressView() {
  const [bar, text, button] = [element("progress"), element("small"), element("button")];
  function update(job) {
    const busy = job.state === "reading" || job.resumes || job.learning !== null;
    const name = busy ? "stop" : job.state !== "done" ? "resume" : job.failed && "retry";
    bar.hidden = (job.state === "done" && !busy) || inTrouble(job);
    bar.value = job.learning ?? uploads.get(job.id) ?? (job.total && 1 - job.left / job.total);
    bar.ariaLabel = text.textContent = told(job);
    button.hidden = !name || job.state === "uploading" || (inTrouble(job) && !busy);
    button.textContent = name ? say(name) : "";
    button.onclick = () => ask("POST", `jobs/${job.id}/${busy ? "stop" : "start"}`).then(poll);
  }
  return { bar, text, button, update };
}

function confirmDeleting(job) {
  byId("doomed").textContent = job.title;
  byId("delete").onclick = () => {
    byId("deleting").close();
    ask("DELETE", `jobs/${job.id}`).then(poll);
  };
  byId("deleting").showModal();
}

function card({ id }) {
  const view = progressView();
  const title = element("bdi");
  const name = element("a", { className: "name", href: `#${id}` }, title);
  const files = element("a", { className: "button", href: `jobs/${id}/download/files`, download: "" });
  const open = element("a", { className: "button", href: `#${id}` });
  const word = element("a", { className: "button", href: `jobs/${id}/download/docx`, download: "" });
  const remove = element("button", { className: "danger", onclick: () => confirmDeleting({ id, title: title.textContent }) });
  const about = element("div", { className: "about" }, name, view.bar, view.text);
  const node = element("li", {}, about, view.button, open, word, files, remove);
  function update(job) {
    view.update(job);
    [open.textContent, word.textContent, remove.textContent] = ["open", "docx", "delete"].map((own) => say(own));
    [title.textContent, files.textContent] = [job.title || say("nameless"), say("originals")];
    files.hidden = !inTrouble(job);
    open.hidden = job.state === "uploading" || (inTrouble(job) && !job.total);
    word.hidden = job.state !== "done" || job.failed === job.total;
  }
  return { node, update };
}

const cards = new Map();
function showShelf({ jobs, limit }) {
  uploadLimit = limit;
  for (const [id, { node }] of cards) {
    if (!jobs.some((job) => job.id === id)) cards.delete(id), node.remove();
  }
  for (const job of [...jobs].reverse()) {
    if (!cards.has(job.id)) byId("jobs").prepend(cards.set(job.id, card(job)).get(job.id).node);
    cards.get(job.id).update(job);
  }
  byId("yours").hidden = !jobs.length;
}
