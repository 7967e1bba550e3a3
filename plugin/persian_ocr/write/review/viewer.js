// Turning and zooming. A page has its pictures only while it is shown, which keeps a long book quick.
import { cut, scanOf } from "review/cutting";
import { all, around, centre, control, linesOn, pages, placeOf, twins } from "review/sheet";

export const view = { shown: -1, zoom: 1 };

/** @param {HTMLElement} page */
async function open(page) {
  const [image] = all(page, "image");
  image.setAttribute("href", image.dataset.source ?? "");
  for (const line of linesOn(page)) Object.assign(line, { contentEditable: "true", spellcheck: false });
  const scan = await scanOf(page);
  if (page.hidden || page.querySelector("canvas")) return;
  for (const line of linesOn(page)) {
    const { canvas } = cut(page, scan, placeOf(line), 0.12);
    const size = (Number(twins(line)[0].dataset.size) * scan.naturalWidth) / Number(page.dataset.width);
    canvas.style.width = `${(1.45 * canvas.width) / (size || canvas.height / 1.5)}em`;
    line.before(canvas);
  }
  const inHand = around(document.activeElement, "span.line");
  if (inHand && page.contains(inHand)) centre(inHand);
}

/** @param {HTMLElement} page */
function close(page) {
  page.hidden = true;
  all(page, "image")[0].removeAttribute("href");
  for (const canvas of all(page, "canvas")) canvas.remove();
}

/** @param {number} index */
export function show(index) {
  const last = pages[view.shown];
  view.shown = Math.max(0, Math.min(index, pages.length - 1));
  const page = pages[view.shown];
  if (last === page) return;
  if (last) close(last);
  page.hidden = false;
  open(page);
  control("position").value = `${page.dataset.page} / ${pages.at(-1)?.dataset.page}`;
  control("previous").disabled = view.shown === 0;
  control("next").disabled = view.shown === pages.length - 1;
}

/** @param {number} factor */
export function magnify(factor) {
  view.zoom = Math.max(0.25, Math.min(view.zoom * factor, 8));
  document.body.style.setProperty("--zoom", `${view.zoom}`);
}

export const actions = {
  previous: () => show(view.shown - 1),
  next: () => show(view.shown + 1),
  smaller: () => magnify(1 / 1.25),
  larger: () => magnify(1.25),
};
for (const [id, action] of Object.entries(actions)) control(id).addEventListener("click", action);
