// Menus and dialogs close as people expect, and a menu takes the arrow keys.
import { hit } from "./dom.js";

const menus = [...document.querySelectorAll("details")];

document.addEventListener("click", (event) => {
  hit(event, "[data-close]")?.closest("dialog")?.close();
  for (const menu of menus) menu.open &&= hit(event, "details") === menu && !hit(event, "button");
});

for (const menu of menus) {
  menu.addEventListener("keydown", (event) => {
    const items = [...menu.querySelectorAll("button")].filter((item) => !item.disabled);
    const way = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!way && event.key !== "Escape") return;
    event.preventDefault();
    menu.open = Boolean(way);
    const at = items.findIndex((item) => item.matches(":focus"));
    (way
      ? items.at((at < 0 ? Math.min(way, 0) : at + way) % items.length)
      : menu.querySelector("summary")
    )?.focus();
  });
}
