// The address after # names the open job. The page asks the server for news every second.
const LANGUAGE_KEY = "persian-ocr-app:1:language";
let asked = 0;

async function poll() {
  const [id, own] = [book?.id, (asked += 1)];
  try {
    const news = await ask("GET", id ? `jobs/${id}` : "jobs");
    if (own === asked && id === book?.id) (id ? showBook : showShelf)(news);
  } catch (error) {
    if (error.cause === "gone") location.hash = "";
    throw error;
  }
}

function route() {
  openBook(/^#[0-9a-f]+$/.test(location.hash) && location.hash.slice(1));
  poll();
}

async function keepUp() {
  await new Promise((done) => setTimeout(done, 1000));
  await (document.hidden ? Promise.resolve() : poll()).finally(keepUp);
}

byId("languages").addEventListener("click", ({ target }) => {
  if (!target.lang) return;
  translate(target.lang);
  poll();
  localStorage.setItem(LANGUAGE_KEY, target.lang);
});
document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-close]")) target.closest("dialog").close();
  if (!target.closest("#downloads")) byId("downloads").open = false;
});
document.addEventListener("keydown", ({ key }) => key === "Escape" && (byId("downloads").open = false));
addEventListener("hashchange", route);

translate(TONGUES.find((own) => own === localStorage.getItem(LANGUAGE_KEY)) ?? "fa");
route();
keepUp();
