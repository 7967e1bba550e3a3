// The shared state, and the events that announce its changes.
/** @import { BlockView, CellView, DocumentView, JobStatus, LineView, PageView } from "./records.js" */

/**
 * A place where the caret can stop: a line, the typed text of a cell, or a figure.
 * @typedef {object} Stop
 * @property {string} key the same when the page is drawn anew
 * @property {HTMLElement} node
 * @property {BlockView} block
 * @property {LineView} [line]
 * @property {CellView} [cell]
 * @property {string} was its text before the next edit
 * @property {number} [version] of the page, if it shows an older text than the rest
 */

export const open = {
  id: "",
  /** @type {JobStatus | null} */
  job: null,
  number: 0,
  /** @type {PageView | null} It is null while that page is not read. */
  view: null,
  /** @type {DocumentView | null} */
  document: null,
  /** @type {Stop[]} */
  stops: [],
  /** @type {Stop | null} The tools act on this one. */
  chosen: null,
};

/**
 * job: its status arrived. page: it was redrawn. turned: another page opened. outbox: an edit is
 * waiting or saved. wanted: a module asks for the status at once.
 * @typedef {"job" | "page" | "turned" | "document" | "chosen" | "outbox" | "language" | "wanted"} Topic
 */
const events = new EventTarget();

/**
 * @param {Topic[]} topics
 * @param {() => void} listener
 */
export function on(topics, listener) {
  for (const topic of topics) events.addEventListener(topic, listener);
}

/** @param {Topic} topic */
export const emit = (topic) => events.dispatchEvent(new Event(topic));

export const pages = () => open.job?.pages ?? [];

/** @param {number} number */
export const pagePath = (number) => `jobs/${open.id}/pages/${number}`;
