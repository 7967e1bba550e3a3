// Pictures of lines, cut from a page's scan.
import { all } from "review/sheet";

/** @import { Place } from "review/sheet" */

/** @param {HTMLElement} page */
export async function scanOf(page) {
  const scan = new Image();
  scan.src = all(page, "image")[0].dataset.source ?? "";
  await scan.decode();
  return scan;
}

/**
 * Returns a canvas with the deskewed line, and the matrix from the page to that canvas.
 * @param {HTMLElement} page
 * @param {HTMLImageElement} scan
 * @param {Place} place
 * @param {number} margin in the line's own heights
 */
export function cut(page, scan, place, margin) {
  const [[x0, y0], [x1, y1]] = [place.baseline[0], place.baseline[place.baseline.length - 1]];
  const [width, height] = [page.dataset.width, page.dataset.height].map(Number);
  const level = new DOMMatrix()
    .scale(scan.naturalWidth / width)
    .rotate((Math.atan2(y0 - y1, x1 - x0) * 180) / Math.PI);
  const corners = place.outline.map(([x, y]) => level.transformPoint({ x, y }));
  const [xs, ys] = [corners.map((point) => point.x), corners.map((point) => point.y)];
  const rim = margin * Math.max(Math.max(...ys) - Math.min(...ys), 24);
  const [left, top] = [Math.floor(Math.min(...xs) - rim), Math.floor(Math.min(...ys) - rim)];
  const canvas = document.createElement("canvas");
  canvas.width = Math.max(...xs) + rim - left;
  canvas.height = Math.max(...ys) + rim - top;
  const matrix = new DOMMatrix().translate(-left, -top).multiply(level);
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.fillStyle = "white";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.setTransform(matrix);
  context.drawImage(scan, 0, 0, width, height);
  return { canvas, matrix };
}

/**
 * Returns a training sample: the line's picture with its neighbours, and its position in it.
 * @param {HTMLElement} page
 * @param {HTMLImageElement} scan
 * @param {Place} place
 */
export function pictured(page, scan, place) {
  const { canvas, matrix } = cut(page, scan, place, 1);
  const moved = (/** @type {number[][]} */ points) =>
    points.map(([x, y]) => matrix.transformPoint({ x, y })).map(({ x, y }) => [Math.round(x), Math.round(y)]);
  return {
    data: canvas.toDataURL("image/jpeg", 0.92),
    outline: moved(place.outline),
    baseline: moved(place.baseline),
  };
}
