// A sentence at the foot of the window, for as long as it takes to read.
import { byId } from "./dom.js";

let timer = 0;

/** @param {string} text */
export function notify(text) {
  const notice = Object.assign(byId("notice"), { textContent: text, hidden: false });
  clearTimeout(timer);
  timer = setTimeout(() => notice.toggleAttribute("hidden", true), 4000 + 60 * text.length);
}
