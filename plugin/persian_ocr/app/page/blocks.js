// Mending structure. The tools act on the block of the line or the figure that was last in hand.
const ROLES = ["paragraph", "heading", "list-item", "verse", "caption", "footnote", "marginalia", "header", "footer", "page-number"];
let chosen = null;

const blockOf = (node) => node?.closest("[data-region]");
const isText = (block) => !!block && ROLES.includes(block.dataset.role);
const handleOf = (block) => block.querySelector("span.line") ?? block;

function placeIn(node) {
  if (node.matches("span.line")) return placeOf(node);
  const outline = node.closest("section").querySelectorAll("polygon.region")[node.dataset.region];
  return { outline: pointsOf(outline.getAttribute("points")) };
}

function choose(node) {
  const block = blockOf((chosen = node));
  document.querySelector(".chosen")?.classList.remove("chosen");
  block?.classList.add("chosen");
  byId("role").value = isText(block) ? block.dataset.role : "paragraph";
  for (const id of ["role", "join", "split"]) byId(id).disabled = !isText(block);
  byId("earlier").disabled = !block?.previousElementSibling;
  byId("later").disabled = !block?.nextElementSibling;
}

function chooseAt(page, place, focus) {
  const node = [...page.querySelectorAll("span.line, figure")].find((own) => `${placeIn(own).outline}` === `${place.outline}`);
  choose(node);
  if (focus) node?.focus();
}

function edit(page, body) {
  const path = `${pagePath(page)}/edit`;
  return inTurn(async () => {
    await ask("POST", path, body);
    await fetchPage(+page.dataset.page);
    await poll();
  });
}

function editChosen(body) {
  chosen.focus({ preventScroll: true });
  return edit(chosen.closest("section"), { ...placeIn(chosen), ...body });
}

// What is printed round the text does not come between two halves of a paragraph.
function join() {
  const kin = (role) => (["paragraph", "list-item", "verse", "heading"].includes(role) ? "body" : role);
  const own = blockOf(chosen);
  let before = own.previousElementSibling;
  while (before && kin(before.dataset.role) !== kin(own.dataset.role)) before = before.previousElementSibling;
  if (!before && own.dataset.role !== "paragraph" && isText(own.previousElementSibling)) before = own.previousElementSibling;
  editChosen({ do: "join", to: before && placeIn(handleOf(before)) });
  if (!before) notify(say("joined"));
}

const blockTools = {
  join,
  split: () => editChosen({ do: "split" }),
  earlier: () => editChosen({ do: "before", to: placeIn(handleOf(blockOf(chosen).previousElementSibling)) }),
  later: () => editChosen({ do: "after", to: placeIn(handleOf(blockOf(chosen).nextElementSibling)) }),
};
const ALT_KEYS = { KeyJ: "join", KeyS: "split", ArrowUp: "earlier", ArrowDown: "later", KeyR: "role", KeyL: "draw-line", KeyI: "draw-picture" };

for (const value of ROLES) byId("role").appendChild(element("option", { value })).dataset.text = `as ${value}`;
for (const [id, tool] of Object.entries(blockTools)) byId(id).addEventListener("click", tool);
// The list keeps the focus, since each arrow key in it is a change.
byId("role").addEventListener("change", ({ target }) => edit(chosen.closest("section"), { ...placeIn(chosen), do: "role", role: target.value }));
document.addEventListener("focusin", ({ target }) => target.matches("span.line, figure") && choose(target));
document.addEventListener("turned", () => choose(null));
document.addEventListener("keydown", (event) => {
  const tool = book && event.altKey && !event.ctrlKey && byId(ALT_KEYS[event.code]);
  if (!tool) return;
  event.preventDefault();
  if (tool.matches("select")) tool.focus();
  else tool.click();
});
choose(null);
