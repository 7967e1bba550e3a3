// The page's own language. In a phrase, {0} and {1} stand for values.
import { byId } from "./dom.js";
import { emit } from "./state.js";
import { keep, kept } from "./storage.js";
import ar from "./words/ar.js";
import en from "./words/en.js";
import fa from "./words/fa.js";

/** @typedef {keyof typeof en} Phrase */

/** @type {Record<string, Record<string, string>>} */
const WORDS = { fa, ar, en };
const current = () => document.documentElement.lang;

/** @param {number} value */
export const numeral = (value) =>
  value.toLocaleString(current() === "ar" ? "ar-u-nu-arab" : current(), {
    maximumFractionDigits: 1,
    useGrouping: false,
  });

/**
 * @param {Phrase} phrase
 * @param {(number | string)[]} values
 */
export const say = (phrase, ...values) =>
  WORDS[current()][phrase].replace(/\{(\d)\}/g, (_, n) => {
    const value = values[n];
    // Bidi isolates keep a name in another script from reordering the sentence.
    return typeof value === "number" ? numeral(value) : `\u2068${value}\u2069`;
  });

/** @param {{cause?: unknown}} failure */
export const why = ({ cause }) => WORDS[current()][`why ${cause}`] ?? say("why fault");

/** @param {string} code */
export const warning = (code) => WORDS[current()][`warn ${code}`];

/**
 * @param {string} role
 * @param {number} level
 */
export const roleName = (role, level = 0) =>
  role === "heading" && level ? say("headingLevel", level) : WORDS[current()][`as ${role}`];

/** @param {(string | false | null | 0)[]} parts */
export const listed = (parts) => parts.filter(Boolean).join(current() === "en" ? ", " : "، ");

/** @param {number} seconds */
export const timeLeft = (seconds) =>
  seconds > 90 ? say("minutesLeft", Math.round(seconds / 60)) : say("secondsLeft", Math.ceil(seconds));

/** @param {string} language */
function translate(language) {
  const words = WORDS[language];
  document.documentElement.lang = language;
  document.documentElement.dir = language === "en" ? "ltr" : "rtl";
  for (const node of document.querySelectorAll("[data-text], [data-label]")) {
    if (!(node instanceof HTMLElement)) continue;
    const { text, label } = node.dataset;
    if (text) node.textContent = words[text];
    if (label) node.title = words[label];
    if (label && !text) node.ariaLabel = words[label];
    if (label && node.matches("[type=search]")) node.setAttribute("placeholder", words[label]);
  }
  for (const node of byId("languages").querySelectorAll("button")) {
    node.ariaPressed = `${node.lang === language}`;
  }
  emit("language");
}

// Many Persian readers have a browser in English, so only one that asks for Arabic changes the default.
export function startLanguage() {
  const asked = navigator.languages.map((tag) => tag.slice(0, 2)).find((tag) => tag === "ar" || tag === "fa");
  const chosen = kept("language");
  translate(chosen && Object.hasOwn(WORDS, chosen) ? chosen : (asked ?? "fa"));
  for (const node of byId("languages").querySelectorAll("button")) {
    node.addEventListener("click", () => {
      keep("language", node.lang);
      translate(node.lang);
    });
  }
}
