// The tools that correct structure. They act on the block of the selected line or figure.
import { button, element, find } from "./dom.js";
import { restructure } from "./editing.js";
import { roleName } from "./language.js";
import { useOf } from "./lines.js";
import { refocus } from "./moving.js";
import { on, open } from "./state.js";
import { inTurn, isBusy } from "./turns.js";

const HEADINGS = [1, 2, 3, 4, 5, 6].map((level) => `heading ${level}`);
const ROLES = [
  "paragraph",
  ...HEADINGS,
  "list-item",
  "verse",
  "caption",
  "footnote",
  "marginalia",
  "header",
  "footer",
  "page-number",
];
const roles = find("role", HTMLSelectElement);

/** @param {Record<string, unknown>} body */
function editChosen(body) {
  const { chosen } = open;
  const place = chosen?.line && !chosen.cell ? chosen.line.place : chosen?.block.place;
  return place && restructure({ ...place, ...body });
}

/** @param {string} action */
export async function blockTool(action) {
  await editChosen({ do: action });
  refocus();
}

/** @param {string} choice a role, and a heading's level */
function parsed(choice) {
  const [role, level] = choice.split(" ");
  return { role, level: Number(level ?? 0) };
}

function show() {
  const block = open.chosen?.block;
  const hasText = Boolean(block?.lines.length || block?.cells.length);
  roles.disabled = button("join").disabled = button("split").disabled = !hasText;
  button("earlier").disabled = button("later").disabled = !block;
  if (isBusy() && document.activeElement === roles) return; // the person is still choosing
  const { role, level } = block ? useOf(block) : { role: "paragraph", level: 0 };
  const choice = level ? `${role} ${level}` : role;
  // If the block's role is not one of the choices, the first option shows it.
  const options = [choice, ...ROLES].map((value, n) =>
    element("option", { value, disabled: !n, hidden: !n }, roleName(parsed(value).role, parsed(value).level)),
  );
  if (options.some((option, n) => option.text !== roles.options[n]?.text)) roles.replaceChildren(...options);
  roles.selectedIndex = ROLES.indexOf(choice) + 1;
}

on(["chosen", "document", "language"], show);
// The list keeps the focus, since each arrow key in it is a change.
roles.addEventListener("change", () => {
  const choice = parsed(roles.value);
  inTurn(() => editChosen({ do: "role", ...choice }));
});
roles.addEventListener("blur", show);
