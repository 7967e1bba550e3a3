// Access to the browser's storage. Every key starts with the version of its format.
const PREFIX = "persian-ocr-app:1:";

/**
 * @param {string} key
 * @param {string | null} value null forgets it
 * @returns {boolean} false if this browser keeps nothing, or is full
 */
export function keep(key, value) {
  try {
    if (value === null) localStorage.removeItem(PREFIX + key);
    else localStorage.setItem(PREFIX + key, value);
    return true;
  } catch {
    return false;
  }
}

/** @param {string} key */
export function kept(key) {
  try {
    return localStorage.getItem(PREFIX + key);
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @returns {unknown} null if nothing readable is kept
 */
export function keptRecord(key) {
  try {
    return JSON.parse(kept(key) ?? "null");
  } catch {
    return null;
  }
}

/** @param {string} start */
export function keysFrom(start) {
  try {
    const all = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX + start));
    return all.map((key) => key.slice(PREFIX.length));
  } catch {
    return [];
  }
}
