// The editor for a photo's page corners and gutter. After a change, the photo is read again.
import { button, byId, dialog, input, shape } from "./dom.js";
import { ARROWS } from "./drawing.js";
import { restructure } from "./editing.js";
import { say } from "./language.js";
import { notify } from "./notice.js";
import { picturesOf, pointed, polygon } from "./scan.js";
import { open } from "./state.js";
import { inTurn } from "./turns.js";

const HANDLE = 0.022; // its radius, as a share of the photo's longer side
/** @type {number[][]} Four corners, and then the two ends of any gutter. */
let points = [];

/** @param {import("./records.js").Canvas} photo */
function show(photo) {
  const { width, height } = photo;
  const radius = HANDLE * Math.max(width, height);
  const [outline, gutter] = [polygon([], "drawn"), polygon([], "drawn")];
  const viewBox = `${-radius} ${-radius} ${width + 2 * radius} ${height + 2 * radius}`;
  const drawing = shape("svg", { viewBox }, ...picturesOf(photo), outline, gutter);
  for (const [n, start] of points.entries()) {
    const name = n < 4 ? say("corner", n + 1) : say("gutterEnd", n - 3);
    const handle = drawing.appendChild(
      shape("circle", { r: radius, tabindex: 0, role: "button", "aria-label": name }),
    );
    const moveTo = (/** @type {number[]} */ [x, y]) => {
      points[n] = [Math.max(0, Math.min(x, width)), Math.max(0, Math.min(y, height))];
      handle.setAttribute("transform", `translate(${points[n]})`);
      outline.setAttribute("points", points.slice(0, 4).join(" "));
      gutter.setAttribute("points", points.slice(4).join(" "));
    };
    moveTo(start);
    handle.addEventListener("pointerdown", (event) => handle.setPointerCapture(event.pointerId));
    handle.addEventListener("pointermove", (event) => {
      if (handle.hasPointerCapture(event.pointerId)) moveTo(pointed(drawing, event));
    });
    handle.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      moveTo(points[n].map((at, axis) => at + ARROWS[event.key][axis] * radius * (event.shiftKey ? 1 : 0.2)));
    });
  }
  byId("photo").replaceChildren(drawing);
}

export function editPaper() {
  if (!open.view) return;
  points = [...open.view.corners, ...open.view.gutter];
  input("spread").checked = points.length > 4;
  show(open.view.photo);
  dialog("paper").showModal();
}

/** @param {Record<string, unknown>} body */
function readAgain(body) {
  dialog("paper").close();
  notify(say("rereading"));
  inTurn(() => restructure({ do: "paper", ...body }));
}

input("spread").addEventListener("change", () => {
  const middle = (/** @type {number} */ a, /** @type {number} */ b) =>
    points[a].map((at, axis) => (at + points[b][axis]) / 2);
  points = [...points.slice(0, 4), ...(input("spread").checked ? [middle(0, 1), middle(3, 2)] : [])];
  if (open.view) show(open.view.photo);
});
button("read-again").addEventListener("click", () =>
  readAgain({ area: points.slice(0, 4), gutter: points.slice(4) }),
);
button("find-paper").addEventListener("click", () => readAgain({}));
