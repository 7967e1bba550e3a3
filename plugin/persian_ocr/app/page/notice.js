// A short notice at the bottom of the window, shown long enough to be read.
import { byId } from "./dom.js";

let timer = 0;

/** @param {string} text */
export function notify(text) {
  const notice = Object.assign(byId("notice"), { textContent: text, hidden: false });
  clearTimeout(timer);
  timer = setTimeout(() => notice.toggleAttribute("hidden", true), 4000 + 60 * text.length);
}
