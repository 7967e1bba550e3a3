// The entry point. The URL's fragment names the open job and page. The server is polled every second.
import { openBook, showBook } from "./book.js";
import { startLanguage, why } from "./language.js";
import { notify } from "./notice.js";
import { adopt, flush, outbox } from "./outbox.js";
import { noteSilence } from "./saving.js";
import { ask, learnKey, Refusal } from "./server.js";
import { showShelf } from "./shelf.js";
import { on, open } from "./state.js";
import { recallUnsent } from "./upload.js";
import "./keys.js";
import "./learning.js";
import "./menus.js";
import "./tables.js";

/** @import { JobList, JobStatus } from "./records.js" */

const INTERVAL = 1000; // ms
let [asked, heard] = [0, 0];

async function askForNews() {
  asked += 1;
  const [{ id }, own] = [open, asked];
  try {
    await learnKey();
    const news = await ask("GET", id ? `jobs/${id}` : "jobs");
    if (own < heard || id !== open.id) return;
    heard = own;
    noteSilence(null);
    if (id) showBook(/** @type {JobStatus} */ (news));
    else showShelf(/** @type {JobList} */ (news));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.cause !== "gone") return noteSilence(error);
    if (id !== open.id) return;
    notify(why(error));
    location.hash = "";
  }
}

async function keepUp() {
  try {
    await adopt();
    if (outbox.trouble || outbox.entries.some(({ made }) => made < Date.now() - INTERVAL)) flush();
    if (!document.hidden) await askForNews();
  } finally {
    setTimeout(keepUp, INTERVAL);
  }
}

function route() {
  const [, id = "", page = "0"] = location.hash.match(/^#([0-9a-f]+)(?:\/(\d+))?$/) ?? [];
  openBook(id, Number(page));
}

addEventListener("unhandledrejection", (event) => {
  if (!(event.reason instanceof Refusal)) return;
  event.preventDefault();
  notify(why(event.reason));
});
addEventListener("hashchange", route);
document.addEventListener("visibilitychange", () => (document.hidden ? flush() : askForNews()));

startLanguage();
recallUnsent();
route();
on(["wanted", "language"], askForNews);
keepUp();
