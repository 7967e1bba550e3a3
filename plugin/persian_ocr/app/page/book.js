// The open job. Its pages are the review page's sections, fetched as they are read or changed.
const FORMATS = ["docx", "pdf", "txt", "md", "epub", "xlsx", "page", "corrections"];
const progress = progressView();
const lesson = element("p");
const rows = new Map(); // the list's buttons, by page
let book = null;
let wanted = 1; // the page that the person asked for, which may not be read yet

const sectionOf = (number) => pages.find((page) => +page.dataset.page === number);
const pagePath = (page) => `jobs/${book.id}/pages/${page.dataset.page}`;

function openBook(id) {
  pages.splice(0).forEach((page) => page.remove());
  [book, shown, wanted, hits] = [id ? { id, pages: [] } : null, -1, 1, []];
  rows.clear();
  byId("list").replaceChildren();
  byId("title").textContent = byId("search").value = byId("found").value = "";
  document.body.classList.toggle("reading", !!book);
}

function inOrder() {
  const weight = (page) => (page.status === "failed" ? 1e9 : (page.doubts ?? -1));
  return byId("doubtful").checked ? [...book.pages].sort((a, b) => weight(b) - weight(a)) : book.pages;
}

function showPlace() {
  const [page, order] = [book.pages[wanted - 1], inOrder()];
  if (!page) return;
  if (document.activeElement !== byId("jump")) byId("jump").value = numeral(wanted);
  byId("previous").disabled = page === order[0];
  byId("next").disabled = page === order.at(-1);
  for (const [number, row] of rows) row.ariaCurrent = number === wanted;
  byId("absent").hidden = !!sectionOf(wanted);
  byId("absent").replaceChildren(
    ...(page.status === "failed"
      ? [element("h2", { dir: "auto" }, page.file), why(page), page.cause === "fault" ? element("small", { dir: "ltr" }, page.detail) : ""]
      : [say("why unread")]),
  );
}

function goTo(number) {
  wanted = Math.max(1, Math.min(number, book.pages.length));
  if (sectionOf(wanted)) show(pages.indexOf(sectionOf(wanted)));
  else if (pages[shown]) {
    pages[shown].hidden = true;
    closePage(pages[shown]);
    shown = -1;
  }
  showPlace();
  rows.get(wanted)?.scrollIntoView({ block: "nearest" });
}

function turn(way) {
  const order = inOrder();
  goTo((order[order.indexOf(book.pages[wanted - 1]) + way] ?? { number: wanted }).number);
}

function nameBlocks(page) {
  for (const block of page.querySelectorAll("[data-region]")) {
    block.dataset.name = `${numeral(+block.dataset.region + 1)}  ${say(`as ${block.dataset.role}`)}`;
    if (block.matches("figure")) block.tabIndex = 0;
  }
}

// The new section takes the old one's place, with its scroll and the line that was in hand.
async function fetchPage(number) {
  const { id } = book;
  const { version, html } = await ask("GET", `jobs/${id}/pages/${number}`);
  const [old, current] = [sectionOf(number), pages[shown]];
  if (book?.id !== id || old?.typing || old?.version >= version) return;
  const page = Object.assign(element("template", { innerHTML: html }).content.firstChild, { version, typing: 0 });
  const scrolls = [...(old?.children ?? [])].map((pane) => [pane.scrollLeft, pane.scrollTop]);
  const held = old?.contains(chosen) && { place: placeIn(chosen), focused: chosen === document.activeElement };
  old?.remove();
  document.querySelector("main").append(page);
  pages.splice(0, pages.length, ...pages.filter((own) => own !== old), page);
  pages.sort((a, b) => a.dataset.page - b.dataset.page);
  shown = pages.indexOf(current);
  if (number !== wanted) return;
  show(pages.indexOf(page));
  if (held) chooseAt(page, held.place, held.focused);
  await page.opened;
  scrolls.forEach((scroll, n) => page.children[n].scrollTo(...scroll));
}

let fetching = false;
async function fetchChanged() {
  const isStale = ({ status, number, version }) =>
    status === "read" && !(sectionOf(number)?.version >= version || sectionOf(number)?.typing);
  if (fetching) return;
  fetching = true;
  try {
    for (let page; book && (page = [book.pages[wanted - 1], ...book.pages].find((own) => own && isStale(own))); ) {
      await fetchPage(page.number);
    }
  } finally {
    fetching = false;
  }
}

function showList() {
  for (const [n, page] of inOrder().entries()) {
    if (!rows.has(page.number)) {
      const row = element("button", { onclick: () => goTo(page.number) }, element("span"), element("small"));
      element("li", {}, rows.set(page.number, row).get(page.number));
    }
    const row = rows.get(page.number);
    const [name, note] = row.children;
    const checked = page.lines && page.checked === page.lines;
    row.className = page.status;
    row.title = page.status === "failed" ? why(page) : page.doubts ? say("doubts", page.doubts) : "";
    name.textContent = say("number", page.number);
    note.className = page.doubts ? "doubts" : "";
    note.textContent = page.status !== "read" ? say(page.status) : checked ? "✓" : page.doubts ? numeral(page.doubts) : "";
    const there = byId("list").children[n];
    if (there !== row.parentNode) byId("list").insertBefore(row.parentNode, there ?? null);
  }
}

function showBook(job) {
  book = job;
  const sum = (name) => job.pages.reduce((total, page) => total + (page[name] ?? 0), 0);
  const { learned } = job;
  byId("title").textContent = job.title;
  byId("total").value = say("of", job.total);
  byId("done").value = say("counts", sum("checked"), sum("edited"));
  byId("undo").disabled = !job.undo;
  progress.update(job);
  if (!learned || job.learning !== null) lesson.textContent = "";
  else if (learned.cause) lesson.textContent = why(learned);
  else lesson.textContent = `${say("learned", learned.before, learned.after)} ${learned.after < learned.before ? "" : say("useless")}`;
  for (const link of byId("formats").children) {
    const possible = link.id === "xlsx" ? sum("tables") : job.pages.some((page) => page.status === "read");
    if (possible) link.href = `jobs/${job.id}/download/${link.id}`;
    else link.removeAttribute("href");
  }
  showList();
  showPlace();
  if (pages[shown]) nameBlocks(pages[shown]);
  fetchChanged();
}

// What the editor calls as a line is typed in or checked. Of quick keystrokes only the last is sent.
function record(line, state) {
  const page = line.closest("section");
  const [path, body] = [`${pagePath(page)}/line`, { ...placeOf(line), text: state && textOf(line), checked: state === "right" }];
  setState(line, state);
  line.latest = body;
  page.typing += 1;
  return inTurn(async () => {
    try {
      if (state === "edited" && line.latest !== body && line.latest.text !== null) return;
      const { before, version } = await ask("POST", path, body);
      if (state && before === page.version) page.version = version;
    } catch (error) {
      page.version = -1; // so that it comes to show what is really kept
      throw error;
    } finally {
      page.typing -= 1;
    }
  });
}

const takeBack = (line) => record(line, null).then(poll);

function undo() {
  inTurn(async () => {
    const changed = (await ask("POST", `jobs/${book.id}/undo`)).pages;
    if (changed.length && !changed.includes(wanted)) goTo(changed[0]);
    await poll();
  });
}

function replaceAll() {
  const body = { old: textOf({ textContent: byId("old").value }), new: byId("new").value, whole: byId("whole").checked };
  byId("replacing").close();
  inTurn(async () => {
    notify(say("replaced", (await ask("POST", `jobs/${book.id}/replace`, body)).count));
    await poll();
  });
}

async function learn() {
  await queue;
  try {
    await ask("POST", `jobs/${book.id}/learn`, { minutes: +byId("minutes").value || 3 });
    byId("learning").close();
    poll();
  } catch (error) {
    byId("lesson").textContent = why(error);
    Object.assign(byId("command"), { textContent: error.detail, hidden: error.cause !== "torchless" });
  }
}

async function copy() {
  await queue;
  await navigator.clipboard.writeText(await (await fetched(`jobs/${book.id}/download/txt`)).text());
  notify(say("copied"));
}

byId("state").append(progress.bar, progress.text, progress.button, lesson);
for (const id of FORMATS) byId("formats").appendChild(element("a", { id, download: "" })).dataset.text = id;
byId("formats").addEventListener("click", (event) => {
  if (!event.target.href) return;
  byId("downloads").open = false;
  if (book.pages.some((page) => page.status === "waiting")) notify(say("partial"));
  if (!queued) return;
  event.preventDefault(); // the last keystrokes are still on their way
  queue.then(() => event.target.click());
});

Object.assign(actions, { previous: () => turn(-1), next: () => turn(1) });
Object.assign(controlKeys, { KeyZ: undo, KeyH: () => byId("replacing").showModal() });
viewingKeys.KeyG = () => byId("jump").focus();
document.addEventListener("turned", () => {
  wanted = +pages[shown].dataset.page;
  nameBlocks(pages[shown]);
  showPlace();
});
byId("jump").addEventListener("focus", ({ target }) => target.select());
byId("jump").addEventListener("change", ({ target }) => (target.blur(), goTo(+fold(target.value) || wanted)));
byId("doubtful").addEventListener("change", ({ target }) => (showList(), goTo(target.checked ? inOrder()[0].number : wanted)));
byId("undo").addEventListener("click", undo);
byId("replace").addEventListener("click", controlKeys.KeyH);
byId("replace-all").addEventListener("click", replaceAll);
byId("new").addEventListener("keydown", (event) => event.key === "Enter" && (event.preventDefault(), replaceAll()));
byId("copy").addEventListener("click", copy);
byId("learn-now").addEventListener("click", learn);
byId("learn").addEventListener("click", () => {
  byId("lesson").textContent = byId("done").value;
  byId("command").hidden = true;
  byId("learning").showModal();
});
