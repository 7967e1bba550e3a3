// The list of jobs.
import { button, byId, dialog, element, setText } from "./dom.js";
import { download, downloadOriginals } from "./downloads.js";
import { say } from "./language.js";
import { inTrouble, progressView } from "./progress.js";
import { ask } from "./server.js";
import { emit } from "./state.js";
import { keep } from "./storage.js";
import { limits } from "./upload.js";

/** @import { JobList, JobStatus } from "./records.js" */

/** @param {JobStatus} job */
function confirmDeleting({ id, title }) {
  setText(byId("doomed"), title);
  button("delete").onclick = async () => {
    dialog("deleting").close();
    await ask("DELETE", `jobs/${id}`);
    keep(`place:${id}`, null);
    emit("wanted");
  };
  dialog("deleting").showModal();
}

/** @param {string} id */
function card(id) {
  const [progress, title] = [progressView(), element("bdi")];
  const read = element("a", { className: "button", href: `#${id}` });
  const [word, remove] = [element("button"), element("button", { className: "danger" })];
  const files = element("button", { onclick: () => downloadOriginals(id) });
  const name = element("a", { className: "name", href: `#${id}` }, title);
  const about = element("div", { className: "about" }, name, ...progress.parts);
  /** @param {JobStatus} job */
  function update(job) {
    progress.update(job);
    setText(title, job.title || say("nameless"));
    setText(read, say("open"));
    setText(word, say("docx"));
    setText(files, say("originals"));
    setText(remove, say("delete"));
    read.hidden = job.failed === job.total;
    word.hidden = job.state !== "done" || job.failed === job.total;
    files.hidden = !inTrouble(job);
    word.onclick = () => download(job, "docx");
    remove.onclick = () => confirmDeleting(job);
  }
  return { node: element("li", {}, about, progress.action, read, word, files, remove), update };
}

/** @type {Map<string, ReturnType<typeof card>>} */
const cards = new Map();

/** @param {JobList} list */
export function showShelf({ jobs, limit }) {
  limits.file = limit;
  for (const [id, { node }] of cards) {
    if (jobs.some((job) => job.id === id)) continue;
    cards.delete(id);
    node.remove();
  }
  for (const job of [...jobs].reverse()) {
    const own = cards.get(job.id) ?? card(job.id);
    if (!cards.has(job.id)) byId("jobs").prepend(own.node);
    cards.set(job.id, own);
    own.update(job);
  }
  byId("yours").hidden = !jobs.length;
}
