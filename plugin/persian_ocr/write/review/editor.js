// Typing, and the keys. They go by their place on the keyboard, so any layout will do.
const linesOn = (page) => [...page.querySelectorAll("span.line")];

// A page gets its pictures only while it is shown, which keeps a long book quick.
async function openPage(page) {
  const image = page.querySelector("image");
  image.setAttribute("href", image.dataset.source);
  for (const line of linesOn(page)) {
    line.contentEditable = "true";
    line.spellcheck = false;
  }
  const scan = await scanOf(page);
  if (page.hidden || page.querySelector("canvas")) return;
  for (const line of linesOn(page)) {
    const { canvas } = cut(page, scan, placeOf(line), 0.12);
    const size = (twins(line)[0].dataset.size * scan.naturalWidth) / page.dataset.width || canvas.height / 1.5;
    canvas.style.width = `${(1.45 * canvas.width) / size}em`;
    line.before(canvas);
  }
  if (page.contains(document.activeElement)) centre(document.activeElement.closest("span.line"));
}

function closePage(page) {
  page.querySelector("image").removeAttribute("href");
  page.querySelectorAll("canvas").forEach((canvas) => canvas.remove());
}

const centre = (line) => line && twins(line).forEach((node) => node.scrollIntoView({ block: "center" }));

function enter(line, word) {
  show(pages.indexOf(line.closest("section")));
  line.focus({ preventScroll: true });
  getSelection().selectAllChildren(word ?? line);
  if (!word) getSelection().collapseToStart();
  centre(line);
}

// The first match after the caret, or the last before it, on this page or the following ones.
function nearest(selector, way) {
  const caret = document.activeElement.matches("span.line") && getSelection().anchorNode;
  const side = way > 0 ? Node.DOCUMENT_POSITION_FOLLOWING : Node.DOCUMENT_POSITION_PRECEDING;
  const lies = (node) => !caret || (!node.contains(caret) && caret.compareDocumentPosition(node) & side);
  for (let n = shown; pages[n]; n += way) {
    const found = [...pages[n].querySelectorAll(selector)].filter(lies).at(way > 0 ? 0 : -1);
    if (found) return found;
  }
}

function toLine(way) {
  const line = nearest("span.line", way);
  if (line) enter(line);
}

function toDoubt(way) {
  const word = nearest("span.line:not(.right) .doubtful, span.line:focus .doubtful", way);
  if (word) enter(word.closest(".line"), word);
}

const [previous, next] = [() => actions.previous(), () => actions.next()];
const typingKeys = {
  Enter: (line, shift) => (shift ? takeBack(line) : (record(line, "right"), toLine(1))),
  ArrowDown: () => toLine(1),
  ArrowUp: () => toLine(-1),
  Tab: (line, shift) => toDoubt(shift ? -1 : 1),
  Escape: (line) => line.blur(),
  PageUp: previous,
  PageDown: next,
};
const controlKeys = {};
const viewingKeys = {
  Enter: () => toLine(1),
  KeyD: () => toDoubt(1),
  KeyP: previous,
  PageUp: previous,
  ArrowLeft: () => (document.dir === "rtl" ? next : previous)(),
  KeyN: next,
  PageDown: next,
  ArrowRight: () => (document.dir === "rtl" ? previous : next)(),
  Minus: actions.smaller,
  NumpadSubtract: actions.smaller,
  Equal: actions.larger,
  NumpadAdd: actions.larger,
  Digit0: () => magnify(1 / zoom),
  Slash: () => byId("search").focus(),
};

document.addEventListener("keydown", (event) => {
  const { target, key, code, shiftKey } = event;
  let action;
  if (event.isComposing || event.altKey || event.defaultPrevented) return;
  if (!pages.length || target.closest("dialog")) return;
  if (event.ctrlKey || event.metaKey) action = controlKeys[code];
  else if (target.matches("span.line")) action = Object.hasOwn(typingKeys, key) && typingKeys[key];
  else if (target === byId("search")) {
    if (key === "Enter") action = () => visit(hit + (shiftKey ? -1 : 1));
    if (key === "Escape") action = () => target.blur();
  } else if (target.matches("input, select")) return;
  else if (key !== "Enter" || !target.matches("button, a, summary")) action = viewingKeys[code];
  if (!action) return;
  event.preventDefault();
  action(target, shiftKey);
});

// A line holds plain text, and only one line of it.
document.addEventListener("beforeinput", (event) => {
  if (!event.target.matches("span.line")) return;
  if (/^format|^insert(Paragraph|LineBreak|From)/.test(event.inputType)) event.preventDefault();
  const pasted = event.inputType === "insertFromPaste" && event.dataTransfer.getData("text/plain");
  if (pasted) document.execCommand("insertText", false, pasted.replace(/\s+/g, " "));
});
document.addEventListener("input", ({ target }) => target.matches("span.line") && record(target, "edited"));
document.addEventListener("focusin", ({ target }) => target.matches("span.line") && mark("marked", [target]));
