// Drawing a box on the scan, by pointer or by keys. Its corners are in the upright view's units.
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
let drawing = null;

function endDrawing() {
  drawing?.shape.remove();
  drawing = null;
  delete document.body.dataset.drawing;
  for (const kind of ["line", "picture"]) byId(`draw-${kind}`).ariaPressed = false;
}

function beginDrawing(kind) {
  const again = drawing?.kind === kind;
  endDrawing();
  if (again || !pages[shown]) return;
  const svg = pages[shown].querySelector("svg");
  const shape = svg.appendChild(document.createElementNS(svg.namespaceURI, "polygon"));
  shape.classList.add("area");
  drawing = { kind, svg, shape, from: null, to: null };
  document.body.dataset.drawing = kind;
  byId(`draw-${kind}`).ariaPressed = true;
  svg.parentNode.focus();
  notify(say("draw"));
}

function corners() {
  const { from, to, svg } = drawing;
  const { width, height } = svg.viewBox.baseVal;
  const [[left, right], [top, bottom]] = [width, height].map((side, n) =>
    [from[n], to[n]].map((own) => Math.max(0, Math.min(own, side - 1))).sort((a, b) => a - b),
  );
  return [[left, top], [right, top], [right, bottom], [left, bottom]];
}

function stretch(from, to) {
  Object.assign(drawing, { from, to });
  drawing.shape.setAttribute("points", corners().join(" "));
}

function finishDrawing() {
  const toPage = drawing.svg.firstChild.transform.baseVal[0].matrix.inverse();
  const outline = corners().map(([x, y]) => new DOMPoint(x, y).matrixTransform(toPage)).map(({ x, y }) => [Math.round(x), Math.round(y)]);
  edit(drawing.svg.closest("section"), { do: drawing.kind, outline });
  endDrawing();
}

function pointed({ clientX, clientY }) {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(drawing.svg.getScreenCTM().inverse());
  return [x, y];
}

function drawingKey({ key, shiftKey }) {
  if (key === "Escape") return endDrawing();
  if (key === "Enter") return drawing.from && finishDrawing();
  const { width, height } = drawing.svg.viewBox.baseVal;
  const moved = (point) => point.map((own, n) => own + ARROWS[key][n] * [width / 100, height / 200][n]);
  if (!drawing.from) stretch([0.1 * width, 0.1 * height], [0.9 * width, 0.13 * height]);
  else stretch(shiftKey ? drawing.from : moved(drawing.from), moved(drawing.to));
  drawing.shape.scrollIntoView({ block: "nearest" });
}

for (const kind of ["line", "picture"]) byId(`draw-${kind}`).addEventListener("click", () => beginDrawing(kind));
document.addEventListener("turned", endDrawing);
document.addEventListener("pointerdown", (event) => {
  if (!drawing?.svg.contains(event.target)) return;
  event.preventDefault();
  drawing.svg.setPointerCapture(event.pointerId);
  drawing.pressed = true;
  stretch(pointed(event), pointed(event));
});
document.addEventListener("pointermove", (event) => drawing?.pressed && stretch(drawing.from, pointed(event)));
document.addEventListener("pointerup", () => drawing?.pressed && finishDrawing());
document.addEventListener(
  "keydown",
  (event) => {
    if (!drawing || !(event.key in ARROWS || ["Enter", "Escape"].includes(event.key))) return;
    event.preventDefault();
    drawingKey(event);
  },
  { capture: true },
);
