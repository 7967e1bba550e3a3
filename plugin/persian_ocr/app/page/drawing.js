// Drawing a box on the scan, by pointer or by keys: round a missed line, a picture or a table.
import { button, byId } from "./dom.js";
import { restructure } from "./editing.js";
import { say } from "./language.js";
import { notify } from "./notice.js";
import { pointed, polygon, scanDrawing } from "./scan.js";
import { on } from "./state.js";
import { inTurn } from "./turns.js";

/** @type {Record<string, number[]>} */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const KINDS = ["line", "picture", "table"];

/**
 * @typedef {object} Drawing
 * @property {string} kind
 * @property {SVGSVGElement} scan
 * @property {SVGPolygonElement} box
 * @property {number[][]} ends two opposite corners, once it is begun
 * @property {boolean} isPressed
 */
/** @type {Drawing | null} */
let drawing = null;

function end() {
  drawing?.box.remove();
  drawing = null;
  setTimeout(() => drawing || delete document.body.dataset.drawing); // after the click that ends a drag
  for (const kind of KINDS) button(`draw-${kind}`).ariaPressed = "false";
}

/** @param {string} kind */
export function draw(kind) {
  const [again, scan] = [drawing?.kind === kind, scanDrawing()];
  end();
  if (again || !scan) return;
  drawing = { kind, scan, box: scan.appendChild(polygon([], "drawn")), ends: [], isPressed: false };
  document.body.dataset.drawing = kind;
  button(`draw-${kind}`).ariaPressed = "true";
  byId("scan").focus();
  notify(say("draw"));
}

/** @param {Drawing} own */
function cornersOf({ ends, scan }) {
  const { width, height } = scan.viewBox.baseVal;
  const [[left, right], [top, bottom]] = [width, height].map((side, axis) =>
    ends.map((point) => Math.max(0, Math.min(point[axis], side - 1))).sort((a, b) => a - b),
  );
  return [
    [left, top],
    [right, top],
    [right, bottom],
    [left, bottom],
  ];
}

/**
 * @param {Drawing} own
 * @param {number[][]} ends
 */
function stretch(own, ends) {
  own.ends = ends;
  own.box.setAttribute("points", cornersOf(own).join(" "));
}

/** @param {Drawing} own */
function finish(own) {
  const body = { do: own.kind, area: cornersOf(own) };
  end();
  inTurn(() => restructure(body));
}

/**
 * @param {KeyboardEvent} event
 * @returns {boolean} whether it was a key of drawing
 */
export function drawingKey({ key, shiftKey }) {
  if (!drawing || !(key in ARROWS || key === "Enter" || key === "Escape")) return false;
  const { width, height } = drawing.scan.viewBox.baseVal;
  const [from, to] = drawing.ends;
  if (key === "Escape") end();
  else if (!from)
    stretch(drawing, [
      [0.1 * width, 0.1 * height],
      [0.9 * width, 0.13 * height],
    ]);
  else if (key === "Enter") finish(drawing);
  else {
    const moved = (/** @type {number[]} */ [x, y]) => [
      x + (ARROWS[key][0] * width) / 100,
      y + (ARROWS[key][1] * height) / 200,
    ];
    stretch(drawing, [shiftKey ? from : moved(from), moved(to)]);
  }
  drawing?.box.scrollIntoView({ block: "nearest" });
  return true;
}

on(["turned"], end);
byId("scan").addEventListener("pointerdown", (event) => {
  if (!drawing || !(event.target instanceof SVGElement)) return;
  event.preventDefault();
  drawing.scan.setPointerCapture(event.pointerId);
  drawing.isPressed = true;
  stretch(drawing, Array(2).fill(pointed(drawing.scan, event)));
});
byId("scan").addEventListener("pointermove", (event) => {
  if (drawing?.isPressed) stretch(drawing, [drawing.ends[0], pointed(drawing.scan, event)]);
});
byId("scan").addEventListener("pointerup", () => drawing?.isPressed && finish(drawing));
