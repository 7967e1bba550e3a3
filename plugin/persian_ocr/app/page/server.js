// Talking to the server. Whatever fails is thrown as a Refusal.

// These failures are temporary: a retry succeeds later, or once the user follows the message.
const PASSING = ["closed", "address", "busy", "disk", "store"];

export class Refusal extends Error {
  /**
   * @param {string} cause
   * @param {string} detail
   */
  constructor(cause, detail = "") {
    super(cause);
    this.cause = cause;
    this.detail = detail;
    this.passes = PASSING.includes(cause);
  }
}

let key = "";

/**
 * @param {string} path
 * @param {RequestInit} options
 */
async function once(path, options = {}) {
  const response = await fetch(path, options).catch(() => Promise.reject(new Refusal("closed")));
  if (response.ok) return response;
  const { cause, detail } = await response.json().catch(() => ({ cause: "fault" }));
  throw new Refusal(cause, detail);
}

// The app has been started again. Its new token is the HMAC of its salt, as guard.py describes.
async function followTheApp() {
  const { salt } = await (await once("/salt")).json();
  const [secret, message] = [key, salt].map((text) => new TextEncoder().encode(text));
  const signer = await crypto.subtle.importKey("raw", secret, { name: "HMAC", hash: "SHA-256" }, false, [
    "sign",
  ]);
  const bytes = new Uint8Array(await crypto.subtle.sign("HMAC", signer, message)).slice(0, 16);
  const token = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  await once(`/${token}/key`);
  history.replaceState(null, "", `/${token}/${location.hash}`);
}

/**
 * @param {string} path
 * @param {RequestInit} options
 */
export async function fetched(path, options = {}) {
  try {
    return await once(path, options);
  } catch (error) {
    if (!(error instanceof Refusal && error.cause === "address" && key)) throw error;
    await followTheApp();
    return once(path, options);
  }
}

/**
 * @template [Answer=unknown]
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<Answer>}
 */
export async function ask(method, path, body) {
  const response = await fetched(path, { method, body: body && JSON.stringify(body) });
  return response.json().catch(() => Promise.reject(new Refusal("closed")));
}

export async function learnKey() {
  key ||= /** @type {{key: string}} */ (await ask("GET", "key")).key;
}
