// Downloads. The page fetches each itself, so that it can say why one failed.
import { button, byId, element } from "./dom.js";
import { say } from "./language.js";
import { notify } from "./notice.js";
import { sent } from "./outbox.js";
import { askForPassword } from "./password.js";
import { ask, fetched, Refusal } from "./server.js";
import { on, open, pages } from "./state.js";

/** @import { JobStatus } from "./records.js" */

/**
 * @param {string} href
 * @param {string} name
 */
const save = (href, name) => element("a", { href, download: name }).click();

/**
 * @param {string} id
 * @param {string} kind
 */
async function fileOf(id, kind) {
  if (!(await sent(id))) throw new Refusal("unsaved");
  try {
    const response = await fetched(`jobs/${id}/download/${kind}`);
    const named = response.headers.get("content-disposition")?.match(/filename(\*=utf-8''|=")([^"]*)/i);
    const data = await response.blob().catch(() => Promise.reject(new Refusal("closed")));
    return { data, name: named?.[1] === '="' ? named[2] : decodeURIComponent(named?.[2] ?? kind) };
  } catch (error) {
    if (error instanceof Refusal && error.cause === "locked") askForPassword(id);
    throw error;
  }
}

/**
 * @param {JobStatus} job
 * @param {string} kind
 */
export async function download({ id, left }, kind) {
  notify(say("preparing"));
  const { data, name } = await fileOf(id, kind);
  const address = URL.createObjectURL(data);
  save(address, name);
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
  notify(say(left ? "partial" : "downloaded", name));
}

/**
 * These files may not fit in memory, so the browser downloads them after we check the server is up.
 * @param {string} id
 */
export async function downloadOriginals(id) {
  await ask("GET", `jobs/${id}`);
  save(`jobs/${id}/download/files`, "");
}

const items = [...byId("downloads").querySelectorAll("button")];
for (const item of items) item.addEventListener("click", () => open.job && download(open.job, item.value));
on(["job"], () => {
  for (const item of items) {
    item.disabled = !pages().some((page) => (item.value === "xlsx" ? page.tables : page.status === "read"));
  }
});
button("copy").addEventListener("click", async () => {
  await navigator.clipboard.writeText(await (await fileOf(open.id, "txt")).data.text());
  notify(say("copied"));
});
