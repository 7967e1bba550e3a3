// The scan, with the outlines of its blocks and lines; and each line's own picture.
import { byId, hit, shape } from "./dom.js";
import { say } from "./language.js";
import { on, open } from "./state.js";

/** @import { Canvas, LineView, Points } from "./records.js" */

const RIM = 0.12; // of a line's height, round its picture
const TYPE = 1.45; // ems that the type size takes in a line's picture
const pane = byId("scan");
let zoom = 1;

/**
 * @param {Points} points
 * @param {string} kind
 */
export const polygon = (points, kind) => shape("polygon", { class: kind, points: points.join(" ") });

/** @param {Canvas} canvas */
export const picturesOf = ({ pictures }) =>
  pictures.map(({ address, width, height, matrix }) =>
    shape("image", {
      href: address,
      width,
      height,
      transform: `matrix(${matrix})`,
      preserveAspectRatio: "none",
    }),
  );

/**
 * Where the pointer is, in the drawing's own units.
 * @param {SVGSVGElement} drawing
 * @param {PointerEvent} event
 */
export function pointed(drawing, { clientX, clientY }) {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(drawing.getScreenCTM()?.inverse());
  return [x, y];
}

/**
 * It shows the scan through a window, turned so that the line is level.
 * @param {LineView} line
 */
export function linePicture({ shape: { outline, baseline }, size }) {
  const [[x0, y0], [x1, y1]] = [baseline[0], baseline[baseline.length - 1]];
  const turn = (Math.atan2(y0 - y1, x1 - x0) * 180) / Math.PI;
  const corners = outline.map(([x, y]) => new DOMMatrix().rotate(turn).transformPoint({ x, y }));
  const [xs, ys] = [corners.map(({ x }) => x), corners.map(({ y }) => y)];
  const rim = RIM * Math.max(Math.max(...ys) - Math.min(...ys), 24);
  const [width, height] = [xs, ys].map((own) => Math.max(...own) - Math.min(...own) + 2 * rim);
  const viewBox = `${Math.min(...xs) - rim} ${Math.min(...ys) - rim} ${width} ${height}`;
  const window = shape("use", { href: "#pictures", transform: `rotate(${turn})` });
  const picture = shape("svg", { viewBox, class: "cutting", "aria-hidden": "true" }, window);
  picture.style.width = `${(TYPE * width) / (size || height / 1.5)}em`;
  return picture;
}

export const scanDrawing = () => pane.querySelector("svg");

/** @type {Map<string, SVGPolygonElement>} */
const outlines = new Map();
let shownPictures = "";

/** @param {string} key of a stop */
export const outlineOf = (key) => outlines.get(key);

function draw() {
  outlines.clear();
  if (!open.view) {
    shownPictures = "";
    return pane.replaceChildren();
  }
  const { view, blocks } = open.view;
  if (shownPictures !== JSON.stringify(view)) {
    shownPictures = JSON.stringify(view);
    const pictures = shape("g", { id: "pictures" }, ...picturesOf(view));
    pane.replaceChildren(
      shape("svg", { viewBox: `0 0 ${view.width} ${view.height}`, role: "img" }, pictures, shape("g")),
    );
  }
  for (const { key, line, cell, block } of open.stops) {
    outlines.set(key, polygon(line?.shape.outline ?? cell?.shape ?? block.shape, line ? "line" : "area"));
  }
  const frames = blocks.flatMap((block) => [
    polygon(block.shape, `block ${block.lines.length ? "text" : block.role}`),
    ...block.cells.map((cell) => polygon(cell.shape, "block table")),
  ]);
  // Lines lie on top, so that a click on a figure's text finds the text.
  const sorted = [...outlines.values()].sort(
    (a, b) => Number(a.matches(".line")) - Number(b.matches(".line")),
  );
  scanDrawing()?.setAttribute("aria-label", say("scan"));
  scanDrawing()?.children[1].replaceChildren(...frames, ...sorted);
}

/** @param {Event} event */
export const stopUnder = (event) => open.stops.find(({ key }) => outlines.get(key) === hit(event, "polygon"));

export const zoomLevel = () => zoom;

/** @param {number} level */
export function zoomTo(level) {
  zoom = Math.max(0.25, Math.min(level, 8));
  pane.style.setProperty("--zoom", `${zoom}`);
}

on(["page"], draw);
on(["turned"], () => pane.scrollTo(pane.scrollLeft, 0));
on(["chosen"], () => {
  for (const [key, node] of outlines) node.classList.toggle("chosen", key === open.chosen?.key);
});
