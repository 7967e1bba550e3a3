// Edits on their way to the server. Each is kept in the browser until the server has stored it.
// They are sent one at a time, in order. Each has an id, so a resent edit is applied only once.
import { ask, Refusal } from "./server.js";
import { emit, open } from "./state.js";
import { keep, keptRecord, keysFrom } from "./storage.js";

/**
 * @typedef {object} Edit
 * @property {string} job
 * @property {number} page 0 for the whole job
 * @property {string} route
 * @property {{text?: string | null, was?: string, checked?: boolean, version?: number} & Record<string, unknown>} body
 * @property {string} [key] of the stop, if it is an edit to text
 */
/** @typedef {Edit & {id: string, author: string, made: number}} Entry */
/** @typedef {Partial<import("./records.js").Saved> & {pages?: number[], count?: number}} Reply */

const PAUSE = 300; // ms without a key, after which typing is sent
const AUTHOR = crypto.randomUUID();

export const outbox = {
  /** @type {Entry[]} */
  entries: [],
  /** @type {Refusal | null} Why the first is held up. Unless that passes, the person must settle it. */
  trouble: null,
  /** Whether the browser has failed to store an edit. */
  unkept: false,
};

/** @type {Entry | null} */
let inFlight = null;
let timer = 0;
let lastMade = 0;
/** @type {(() => void)[]} */
let waiters = [];
/** @type {(entry: Entry, outcome: Reply | Refusal) => void} */
let onEnd = () => {};

/** @param {typeof onEnd} listener It hears of each edit that is saved, refused or given up. */
export function whenEnded(listener) {
  onEnd = listener;
}

/** @param {Entry} entry */
function store(entry) {
  outbox.unkept = !keep(`unsaved:${entry.id}`, JSON.stringify(entry)) || outbox.unkept;
}

/** @param {Entry} entry */
function forget(entry) {
  outbox.entries = outbox.entries.filter((other) => other !== entry);
  outbox.unkept &&= outbox.entries.length > 0;
  keep(`unsaved:${entry.id}`, null);
}

/**
 * @param {Entry} entry
 * @returns {Promise<Refusal | null>} what holds it up
 */
async function send(entry) {
  const { job, page, route, body, id, author } = entry;
  const path = page ? `jobs/${job}/pages/${page}/${route}` : `jobs/${job}/${route}`;
  /** @type {Reply | Refusal} */
  let outcome;
  try {
    outcome = /** @type {Reply} */ (await ask("POST", path, { ...body, id, author }));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // What a person has typed is never dropped without their seeing it.
    if (error.passes || error.cause === "conflict" || body.text) return error;
    outcome = error;
  }
  forget(entry);
  onEnd(entry, outcome);
  return null;
}

export async function flush() {
  clearTimeout(timer);
  if (inFlight) return;
  let held = outbox.trouble && !outbox.trouble.passes;
  while (outbox.entries.length && !held) {
    inFlight = outbox.entries[0];
    outbox.trouble = await send(inFlight).finally(() => {
      inFlight = null;
    });
    held = Boolean(outbox.trouble);
    emit("outbox");
  }
  for (const resolve of waiters) resolve();
  waiters = [];
}

/**
 * @param {string} job
 * @returns {Promise<boolean>} whether all of its edits are saved, once no more can be
 */
export async function sent(job = open.id) {
  await new Promise((resolve) => {
    waiters.push(() => resolve(null));
    flush();
  });
  return !outbox.entries.some((entry) => entry.job === job);
}

/** @param {Edit} edit */
const isTyping = ({ key, body }) => Boolean(key) && typeof body.text === "string" && !body.checked;

/**
 * @param {Edit} a
 * @param {Edit} b
 */
const isSameText = (a, b) => Boolean(a.key) && a.key === b.key && a.page === b.page && a.job === b.job;

/** @param {Edit} edit */
export function add(edit) {
  lastMade = Math.max(Date.now(), lastMade + 1);
  const entry = { ...edit, id: crypto.randomUUID(), author: AUTHOR, made: lastMade };
  const last = outbox.entries.at(-1);
  const replaces = last && last !== inFlight && isTyping(last) && isTyping(entry) && isSameText(last, entry);
  if (replaces) entry.body = { ...entry.body, was: last.body.was, version: last.body.version };
  outbox.entries.push(entry);
  if (outbox.trouble && outbox.entries[0].job !== entry.job) {
    // Another job is held up, as by a damaged store, and this one need not wait for it.
    outbox.entries.sort((a, b) => Number(b.job === entry.job) - Number(a.job === entry.job));
    outbox.trouble = null;
  }
  store(entry);
  if (replaces) forget(last);
  clearTimeout(timer);
  timer = setTimeout(flush, isTyping(entry) ? PAUSE : 0);
  emit("outbox");
}

/** The edit that is held up, and the later ones to the same text. */
export const disputed = () =>
  outbox.entries.filter((entry, n) => n === 0 || isSameText(entry, outbox.entries[0]));

/** @param {boolean} insist whether they are made all the same, or else given up */
export function settle(insist) {
  for (const entry of disputed()) {
    if (insist) {
      entry.body.version = undefined;
      store(entry);
    } else {
      forget(entry);
      onEnd(entry, new Refusal("given-up"));
    }
  }
  outbox.trouble = null;
  emit("outbox");
  return sent();
}

// Each open tab holds a named lock. A free lock means a closed tab, whose edits we take over.
navigator.locks.request(AUTHOR, () => new Promise(() => {}));

export async function adopt() {
  const isNew = (/** @type {Entry | null} */ entry) =>
    entry?.id && !outbox.entries.some(({ id }) => id === entry.id);
  const left = () =>
    keysFrom("unsaved:")
      .map((key) => /** @type {Entry} */ (keptRecord(key)))
      .filter(isNew);
  if (!left().length) return;
  const alive = (await navigator.locks.query()).held?.map((lock) => lock.name) ?? [];
  const orphans = left().filter((entry) => !alive.includes(entry.author));
  outbox.entries.push(...orphans.sort((a, b) => a.made - b.made));
  if (orphans.length) emit("outbox");
}

addEventListener("beforeunload", (event) => outbox.unkept && event.preventDefault());
