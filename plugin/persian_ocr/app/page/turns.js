// Commands run one after another, so that keys pressed while a page loads all count, and in their order.

/** @type {Promise<unknown> | null} */
let last = null;

export const isBusy = () => last !== null;

/** @param {() => unknown} command It runs at once, if none is under way. */
export function inTurn(command) {
  const result = last ? last.then(command) : command();
  if (!(result instanceof Promise)) return;
  const own = result
    .catch((error) => void Promise.reject(error)) // it is reported as any other, and the next goes on
    .finally(() => {
      if (last === own) last = null;
    });
  last = own;
}
