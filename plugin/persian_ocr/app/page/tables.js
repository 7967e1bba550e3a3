// The menu of a table's rows, columns and cells. It acts on the cell of the chosen line.
import { byId, find } from "./dom.js";
import { restructure } from "./editing.js";
import { refocus } from "./moving.js";
import { on, open } from "./state.js";
import { inTurn } from "./turns.js";

const menu = find("grid", HTMLDetailsElement);

/**
 * @param {string | undefined} step
 * @param {string | undefined} axis With none, it is the one along which the cell spans.
 */
async function changeGrid(step, axis) {
  const cell = open.chosen?.cell;
  if (!cell) return;
  const along = axis ?? (cell.column_span > 1 ? "column" : "row");
  await restructure({ do: "grid", step, axis: along, ...cell.place, cell: [cell.row, cell.column] });
  refocus();
}

for (const item of menu.querySelectorAll("button")) {
  item.addEventListener("click", () => inTurn(() => changeGrid(item.dataset.step, item.dataset.axis)));
}
on(["chosen"], () => {
  menu.inert = !open.chosen?.cell;
  menu.open &&= !menu.inert;
});
byId("grid").inert = true;
