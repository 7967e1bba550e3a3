// Talking to the server. Whatever fails is thrown as an object with a cause.
async function fetched(path, options) {
  const response = await fetch(path, options).catch(() => Promise.reject({ cause: "closed" }));
  if (!response.ok) throw await response.json().catch(() => ({ cause: "fault" }));
  return response;
}

const ask = async (method, path, body) =>
  (await fetched(path, { method, body: body && JSON.stringify(body), keepalive: method === "POST" })).json();

// Changes reach the server one by one, in the order that they were made.
let queue = Promise.resolve();
let queued = 0;
function inTurn(change) {
  queued += 1;
  queue = queue
    .then(change)
    .catch((error) => (error instanceof Error ? reportError(error) : notify(why(error))))
    .finally(() => (queued -= 1));
  return queue;
}

addEventListener("beforeunload", (event) => (queued || uploads.size) && event.preventDefault());
addEventListener("unhandledrejection", (event) => {
  if (event.reason instanceof Error) return;
  event.preventDefault();
  notify(why(event.reason));
});
