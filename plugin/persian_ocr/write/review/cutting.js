// Pictures of lines, cut from a page's scan. A place has an outline and a baseline, in page pixels.
const pointsOf = (text) => text.split(" ").map((pair) => pair.split(",").map(Number));

const textOf = (line) => line.textContent.replace(/\s+/g, " ").trim();

function placeOf(line) {
  const polygon = twins(line)[0];
  return { outline: pointsOf(polygon.getAttribute("points")), baseline: pointsOf(polygon.dataset.baseline) };
}

async function scanOf(page) {
  const scan = new Image();
  scan.src = page.querySelector("image").dataset.source;
  await scan.decode();
  return scan;
}

// The line set level, with a margin in its own heights; and the matrix from the page to that canvas.
function cut(page, scan, place, margin) {
  const [[x0, y0], [x1, y1]] = [place.baseline[0], place.baseline.at(-1)];
  const level = new DOMMatrix()
    .scale(scan.naturalWidth / page.dataset.width)
    .rotate((Math.atan2(y0 - y1, x1 - x0) * 180) / Math.PI);
  const corners = place.outline.map(([x, y]) => level.transformPoint({ x, y }));
  const [xs, ys] = [corners.map((point) => point.x), corners.map((point) => point.y)];
  const rim = margin * Math.max(Math.max(...ys) - Math.min(...ys), 24);
  const [left, top] = [Math.floor(Math.min(...xs) - rim), Math.floor(Math.min(...ys) - rim)];
  const canvas = document.createElement("canvas");
  canvas.width = Math.max(...xs) + rim - left;
  canvas.height = Math.max(...ys) + rim - top;
  const matrix = new DOMMatrix().translate(-left, -top).multiply(level);
  const context = canvas.getContext("2d");
  context.fillStyle = "white";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.setTransform(matrix);
  context.drawImage(scan, 0, 0, page.dataset.width, page.dataset.height);
  return { canvas, matrix };
}

// What learning needs of a line: its picture among its neighbours, and its place in that.
function pictured(page, scan, place) {
  const { canvas, matrix } = cut(page, scan, place, 1);
  const moved = (points) =>
    points.map(([x, y]) => matrix.transformPoint({ x, y })).map(({ x, y }) => [Math.round(x), Math.round(y)]);
  return { data: canvas.toDataURL("image/jpeg", 0.92), outline: moved(place.outline), baseline: moved(place.baseline) };
}
